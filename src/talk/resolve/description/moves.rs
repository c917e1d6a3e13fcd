//! Where each spatial action can take a traveller, also if a side or a count in it is wrong.

use std::f64::consts::{FRAC_PI_2, PI};

use super::evidence::{View, look_fit, softened};
use super::fits::*;
use crate::base::{Direction, angle_between, direction_fit, wrap};
use crate::map::world::{Hop, STRAIGHT_ON};
use crate::talk::language::{Aim, Condition, Course, Kind, Manner, Ordinal, Role, Thing};
use crate::talk::resolve::reading::Slip;
use crate::talk::resolve::state::Stance;
use crate::talk::resolve::tolerances::{BEHIND, BY_QUARTERS, LIKELY, SURE};

const MOST_HOPS: usize = 60;
/// A word this like the name of a look surely is one.
const SURE_LOOK: f64 = 0.92;
/// A place that fits its limits better than this is counted by an ordinal.
const FITTING_PLACE: f64 = 0.65;

pub struct Branch<'a> {
    pub view: View<'a>,
    pub stance: Stance,
    pub fit: f64,
    pub slip: Option<Slip>,
}

fn if_wrong(condition: &Condition) -> f64 {
    match (&condition.thing, condition.role) {
        // The word may have been no look at all.
        (Thing::Corridor(looks, _), _) if looks.iter().any(|look| look.score() < SURE_LOOK) => WRONG_UNSURE_LOOK,
        (_, Role::Absent) | (Thing::Nothing, _) => WRONG_REMARK,
        (Thing::Shape(Kind::Wall), _) => WRONG_WALL,
        (Thing::Shape(Kind::DeadEnd | Kind::End), _) => WRONG_END,
        (Thing::Corridor(..), Role::At) => WRONG_CORRIDOR_REACHED,
        (Thing::Shape(_), _) | (_, Role::Seen) => WRONG_SHAPE_OR_SIGHT,
        _ => WRONG_THING,
    }
}

/// Beyond the first of several that fail, the rest probably describe something else.
fn all_hold<'a>(view: View<'_>, conditions: impl Iterator<Item = &'a Condition>) -> f64 {
    let fits = conditions.map(|condition| softened(view.holds(condition), if_wrong(condition)));
    let (product, worst) = fits.fold((1.0, 1.0_f64), |(product, worst), fit| (product * fit, worst.min(fit)));
    worst * (product / worst).powf(FURTHER_FAILURES_POWER)
}

pub fn annotate<'a>(view: View<'a>, stance: Stance, conditions: &[Condition]) -> Branch<'a> {
    let fit = |condition: &Condition| {
        let nearby = || view.holds(&Condition::new(Role::Seen, condition.thing.clone()));
        let holds = view.holds(condition);
        let is_vaguely_placed = holds < LIKELY && condition.role == Role::At && condition.side.is_none();
        softened(if is_vaguely_placed { holds.max(SEEN_AS_HERE * nearby()) } else { holds }, WRONG_REMARK)
    };
    Branch { view, stance, fit: conditions.iter().map(fit).product::<f64>().max(WHOLLY_WRONG_REMARK), slip: None }
}

pub fn turn<'a>(view: View<'a>, aim: Aim, conditions: &[Condition]) -> Vec<Branch<'a>> {
    let mut headings: Vec<f64> = view.hops().iter().map(|hop| hop.heading).collect();
    let axis = headings.first().copied().unwrap_or(view.heading);
    for heading in [FRAC_PI_2, PI, -FRAC_PI_2].map(|turn| wrap(axis + turn)) {
        if headings.iter().all(|other| angle_between(*other, heading) > STRAIGHT_ON) {
            headings.push(heading);
        }
    }
    let stance = Stance::Turned;
    let turned = |heading: f64| {
        let (angle, view) = (wrap(heading - view.heading), View { heading, ..view });
        let (fit, slip) = match aim {
            Aim::Any => (1.0, None),
            Aim::Aside if angle.abs() < STRAIGHT_ON && conditions.is_empty() => (STRAIGHT_AS_BARE_TURN, None),
            Aim::Aside if angle.abs() < STRAIGHT_ON => (STRAIGHT_AS_PLACED_TURN, None),
            Aim::Aside => (if angle.abs() > BEHIND { BACK_AS_ASIDE } else { 1.0 }, None),
            Aim::To(direction) => {
                match direction_fit(Direction { grain: direction.grain.min(BY_QUARTERS), ..direction }, angle) {
                    0.0 => (WRONG_SIDE * direction_fit(direction, -angle), Some(Slip::Side)),
                    fit => (fit, None),
                }
            }
        };
        let into_wall = if aim != Aim::Any && view.onward().is_none() { TURN_TO_A_WALL } else { 1.0 };
        (fit > 0.0).then(|| Branch { view, stance, fit: fit * into_wall * all_hold(view, conditions.iter()), slip })
    };
    headings.into_iter().filter_map(turned).collect()
}

/// How readily a traveller who was told of no turn sets off along a hop.
fn readiness(view: View<'_>, stance: Stance, hop: &Hop, course: &Course) -> f64 {
    let turn = angle_between(hop.heading, view.heading);
    let is_pointed = [Role::Via, Role::Toward, Role::Away].iter().any(|role| course.has(*role));
    let is_blocked = view.onward().is_none();
    let is_in_the_way_named = || {
        course.has(Role::Via)
            && course.conditions.iter().filter(|way| way.role == Role::Via).all(|way| view.holds(way) > SURE)
    };
    let aside = match stance {
        _ if turn < STRAIGHT_ON => return 1.0,
        Stance::Starting if is_in_the_way_named() => return VEER_AT_START_OFF_THE_NAMED_WAY,
        Stance::Starting if is_pointed || is_blocked => return VEER_AT_START_POINTED_OR_BLOCKED,
        Stance::Starting => return if course.conditions.is_empty() { VEER_AT_START_BARE } else { VEER_AT_START },
        Stance::Turned if is_pointed => VEER_AFTER_TURN_POINTED,
        Stance::Turned => VEER_AFTER_TURN,
        _ if is_pointed => VEER_POINTED,
        _ if is_blocked => VEER_BLOCKED,
        _ => VEER,
    };
    if turn > BEHIND { aside * VEER_BACK } else { aside }
}

/// `least` is the fit below which no branch is of interest.
pub fn travel<'a>(view: View<'a>, stance: Stance, course: &Course, is_last: bool, least: f64) -> Vec<Branch<'a>> {
    let mut branches = vec![Branch { view, stance, fit: staying_fit(view, stance, course), slip: None }];
    if matches!(course.manner, Manner::Sought | Manner::Stated) {
        return branches;
    }
    // "At the lift" after "go to the lift" is the same place again.
    let is_restated = course.manner == Manner::Implied && stance == Stance::Pinned && !course.is_open();
    let moving_on = if is_restated { 1.0 - LEAVING_A_RESTATED_PLACE_DOUBT * branches[0].fit } else { 1.0 };
    for hop in view.hops() {
        let setting_off = View { heading: hop.heading, ..view };
        let pointers = course.conditions.iter().filter(|condition| matches!(condition.role, Role::Toward | Role::Away));
        let fit = moving_on * readiness(view, stance, hop, course) * all_hold(setting_off, pointers);
        if fit >= least {
            let met = vec![0.0; course.conditions.len()];
            let stretch = Stretch { course, is_last, blocks: 0, junctions: 0, fitting: 0, met, unmet: 1.0 };
            stretch.follow(setting_off, fit, least, &mut branches);
        }
    }
    branches
}

/// The place may have been reached already, and a corridor may be named only to be faced.
fn staying_fit(view: View<'_>, stance: Stance, course: &Course) -> f64 {
    let likelihood = match (course.manner, stance) {
        _ if course.blocks.is_some() || course.ordinal.is_some() => STAY_DESPITE_A_COUNT,
        (Manner::Implied, Stance::Turned) if !course.is_open() => STAY_AFTER_TURN_IMPLIED_WITH_LIMIT,
        (Manner::Implied, Stance::Turned) => STAY_AFTER_TURN_IMPLIED_OPEN,
        (Manner::Implied | Manner::Sought | Manner::Stated, _) => 1.0,
        (Manner::Told, Stance::Starting | Stance::Turned) => STAY_TOLD_TO_SET_OFF,
        (Manner::Told, _) => STAY_TOLD_TO_GO_ON,
    };
    likelihood * all_hold(view, course.conditions.iter())
}

/// What has been met on one straight line so far.
struct Stretch<'a> {
    course: &'a Course,
    is_last: bool,
    blocks: u32,
    junctions: u32,
    /// Places that fitted every limit.
    fitting: u32,
    /// By condition: how surely its thing was passed, or for a corridor, followed.
    met: Vec<f64>,
    /// What is left of the fit after going past places where the travel could have ended.
    unmet: f64,
}

impl Stretch<'_> {
    fn follow<'a>(mut self, mut view: View<'a>, fit: f64, least: f64, branches: &mut Vec<Branch<'a>>) {
        let mut underfoot = 1.0;
        for count in 0..MOST_HOPS {
            let goes_on = |hop: &&Hop| angle_between(hop.heading, view.heading) < BEHIND;
            let round_a_corner = || view.hops().iter().find(goes_on).filter(|_| view.hops().len() == 2);
            let Some(hop) = view.onward().or_else(round_a_corner) else { break };
            if !view.world.budget.spend(1 + self.course.conditions.len()) {
                break;
            }
            underfoot *= if view.onward().is_some() || self.course.is_winding { 1.0 } else { ROUND_AN_UNSAID_CORNER };
            for (condition, met) in self.course.conditions.iter().zip(&mut self.met) {
                match (condition.role, &condition.thing) {
                    (Role::Via, Thing::Corridor(looks, length)) => {
                        let look =
                            if count == 0 && length.is_some() { view.holds(condition) } else { look_fit(hop, looks) };
                        let before = std::mem::replace(met, look);
                        if count == 0 {
                            underfoot *= softened(look, WRONG_CORRIDOR_TAKEN);
                        } else if look < before {
                            underfoot *= LEAVING_THE_NAMED_LOOK;
                        }
                    }
                    (Role::Past, thing) => {
                        let on_side =
                            |side: Direction| view.has_on(thing, side).max(PASSED_ON_OTHER_SIDE * view.has(thing));
                        let passed = condition.side.map_or_else(|| view.has(thing), on_side);
                        *met = met.max(passed * if count == 0 { START_AS_PASSED } else { 1.0 });
                    }
                    (Role::Toward | Role::NotReached, thing) if count > 0 => *met = met.max(view.has(thing)),
                    _ => {}
                }
            }
            view = view.after(hop);
            if fit * underfoot * self.unmet < least {
                break;
            }
            let (stopping, slip) = self.fit_of_stopping(view);
            branches.push(Branch { view, stance: Stance::Pinned, fit: fit * underfoot * stopping, slip });
            if self.course.blocks.is_some_and(|blocks| self.blocks > blocks.saturating_add(1)) {
                break;
            }
        }
    }

    /// How well the travel fits if it ends here.
    fn fit_of_stopping(&mut self, view: View<'_>) -> (f64, Option<Slip>) {
        let course = self.course;
        let is_due = |said: &&Condition| said.is_limit() || matches!(said.role, Role::Seen | Role::Absent);
        let limits = all_hold(view, course.conditions.iter().filter(is_due));
        // A winding way does not end at its corners.
        let is_a_bend = course.is_winding && view.hops().len() == 2 && view.onward().is_none();
        let limits = if is_a_bend { limits * END_AT_A_BEND } else { limits };
        let limits = if limits < LIKELY && !view.ends_a_block() { limits * END_UNFITTING_IN_MID_BLOCK } else { limits };
        let fits_here = limits > FITTING_PLACE;
        self.junctions += u32::from(view.is_junction());
        self.blocks += u32::from(view.ends_a_block());
        self.fitting += u32::from(fits_here);
        let count_fit = |counted: u32, said: u32| match counted.abs_diff(said) {
            0 => 1.0,
            1 => COUNT_OFF_BY_ONE,
            _ => COUNT_OFF_BY_ONE * COUNT_OFF_BY_MORE,
        };
        let in_block = if view.ends_a_block() { 1.0 } else { COUNT_ENDS_IN_MID_BLOCK };
        let in_junctions = |said: u32| f64::from(view.is_junction() && self.junctions == said);
        let blocks_left = || view.ahead().filter(|view| view.ends_a_block()).count() as u32;
        let counted = match (course.blocks, course.ordinal) {
            (Some(blocks), _) => Some(
                (count_fit(self.blocks, blocks) * in_block).max(JUNCTIONS_COUNTED_AS_BLOCKS * in_junctions(blocks)),
            ),
            // Every junction may be counted, or only those that fit.
            (None, Some(Ordinal::Nth(nth))) => Some(
                (count_fit(self.blocks, nth) * in_block * ORDINAL_COUNTS_BLOCKS)
                    .max(ORDINAL_COUNTS_JUNCTIONS * in_junctions(nth))
                    .max(count_fit(self.fitting, nth)),
            ),
            (None, Some(Ordinal::FromEnd(nth))) => Some(count_fit(blocks_left() + 1, nth)),
            _ => None,
        };
        let extent = counted.unwrap_or_else(|| if course.is_open() { self.open_fit(view) } else { self.unmet });
        if counted.is_none() && !course.is_open() {
            self.unmet *= 1.0 - (1.0 - OVERSHOOT) * limits.powi(2);
        }
        let slip = counted.filter(|fit| *fit <= COUNT_OFF_BY_ONE).map(|_| Slip::Count);
        (limits * extent * self.passing_fit(view), slip)
    }

    fn passing_fit(&self, view: View<'_>) -> f64 {
        let fit = |(condition, &met): (&Condition, &f64)| match condition.role {
            Role::Past => softened(met.max(END_AS_PASSED * view.has(&condition.thing)), WRONG_THING_PASSED),
            Role::NotReached => {
                let nearness =
                    view.ahead().zip(SHORT_OF_BY_PLACE).map(|(ahead, fit)| fit * ahead.has(&condition.thing));
                let not_yet = 1.0 - met.max(view.has(&condition.thing));
                softened(nearness.fold(FAR_SHORT_OF, f64::max) * not_yet, WRONG_THING)
            }
            _ => 1.0,
        };
        self.course.conditions.iter().zip(&self.met).map(fit).product()
    }

    /// With no word on how far: to what was headed for, to just past what was passed, or else to the end.
    fn open_fit(&mut self, view: View<'_>) -> f64 {
        let of = |role: Role| {
            self.course.conditions.iter().zip(&self.met).filter(move |(condition, _)| condition.role == role)
        };
        let unlikely = if self.is_last { OPEN_END_ANYWHERE_AT_LAST } else { OPEN_END_ANYWHERE_ON_THE_WAY };
        if let Some((target, &passed)) = of(Role::Toward).next() {
            let beyond = unlikely * OPEN_END_PAST_THE_TARGET;
            return if passed > LIKELY { beyond } else { view.has(&target.thing).max(unlikely) };
        } else if of(Role::Past).next().is_some() && of(Role::Past).all(|(_, &passed)| passed > LIKELY) {
            let fit = self.unmet;
            self.unmet = fit.min(unlikely);
            return fit;
        } else if self.course.has(Role::NotReached) || !self.is_last {
            return OPEN_END_EACH_BLOCK.powi(self.blocks as i32);
        }
        match (view.onward(), self.blocks) {
            (None, _) => 1.0,
            (_, 1) if view.ends_a_block() => OPEN_END_AFTER_ONE_BLOCK,
            _ => unlikely * OPEN_END_SHORT_OF_THE_WALL,
        }
    }
}
