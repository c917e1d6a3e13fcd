//! How well what a description says of a place holds there, from 0 to 1.

use std::f64::consts::{FRAC_PI_2, PI};

use super::fits::*;
use crate::base::{Direction, Pose, angle_between, direction_fit, wrap};
use crate::map::world::{Hop, LandmarkKind, SpotId};
use crate::talk::language::{Condition, Kind, Length, Name, Role, Thing};
use crate::talk::resolve::fuzzy::best;
use crate::talk::resolve::metered::Metered;
use crate::talk::resolve::tolerances::{BEHIND, LIKELY, SURE};

/// How many places along a line can be made out.
const SIGHT: usize = 14;
/// A hop farther than this from the heading is not the way ahead.
const ANOTHER_WAY_RADIANS: f64 = 0.6;
/// A thing this near is on no side, and cannot be faced.
pub const UNDERFOOT_METRES: f64 = 0.4;

/// A traveller's place and heading.
#[derive(Clone, Copy)]
pub struct View<'a> {
    pub world: &'a Metered<'a>,
    pub spot: SpotId,
    pub heading: f64,
}

fn likeness(name: &Name, index: usize) -> f64 {
    name.meant.binary_search_by_key(&index, |meant| meant.0).map_or(0.0, |found| name.meant[found].1.sqrt())
}

/// People name a colour beside the material, and are often wrong about it: the last word counts most.
pub fn look_fit(hop: &Hop, looks: &[Name]) -> f64 {
    let fit = |look: &Name| best(hop.looks.iter().flatten().map(|&index| likeness(look, index)));
    let Some((last, others)) = looks.split_last() else { return 1.0 };
    let (last, all) = (fit(last), others.iter().map(fit).product::<f64>());
    let any = best(others.iter().filter_map(|look| Some(likeness(look, hop.looks[0]?))));
    (last * all.max(WRONG_EARLIER_LOOK)).max(ONLY_AN_EARLIER_LOOK * any)
}

impl<'a> View<'a> {
    pub fn after(self, hop: &Hop) -> Self {
        Self { spot: hop.to, heading: hop.arrival, ..self }
    }

    pub fn turned(self, angle: f64) -> Self {
        Self { heading: wrap(self.heading + angle), ..self }
    }

    pub fn hops(self) -> &'a [Hop] {
        self.world.layout.hops(self.spot)
    }

    pub fn onward(self) -> Option<&'a Hop> {
        self.pay_for_a_look().then(|| self.world.layout.hop_toward(self.spot, self.heading))?
    }

    /// The places straight ahead.
    pub fn ahead(self) -> impl Iterator<Item = Self> {
        let line = self.world.layout.line(self.spot, self.heading).take(SIGHT);
        line.map(move |hop| self.after(hop)).take_while(|view| view.pay_for_a_look())
    }

    fn pay_for_a_look(self) -> bool {
        self.world.scan(self.hops().len() + self.world.layout.sights(self.spot).len())
    }

    pub fn ends_a_block(self) -> bool {
        self.world.layout.ends_a_block(self.spot)
    }

    /// A corner counts, but not a place on a straight.
    pub fn is_junction(self) -> bool {
        self.ends_a_block() && (self.hops().len() != 2 || self.onward().is_none())
    }

    /// Whether the thing is at this place.
    pub fn has(self, thing: &Thing) -> f64 {
        let sights = || self.world.layout.sights(self.spot);
        match thing {
            _ if !self.pay_for_a_look() => 0.0,
            Thing::Landmark(name) => {
                best(sights().iter().map(|&index| likeness(name, index).max(self.misnamed(index))))
            }
            Thing::Corridor(looks, _) if looks.is_empty() => f64::from(self.ends_a_block()),
            Thing::Corridor(looks, _) => best(self.hops().iter().map(|hop| look_fit(hop, looks))),
            Thing::Shape(kind) => self.shape_fit(kind),
            Thing::Nothing => f64::from(sights().is_empty()),
        }
    }

    /// Furniture is often called by another's name.
    fn misnamed(self, landmark: usize) -> f64 {
        if self.world.landmarks[landmark].kind == LandmarkKind::Object { MISNAMED_OBJECT } else { 0.0 }
    }

    fn shape_fit(self, kind: &Kind) -> f64 {
        let (ways, is_blocked) = (self.hops().len(), self.onward().is_none());
        let is_corner = matches!(self.hops(), [a, b] if angle_between(a.heading, b.heading) < BEHIND);
        match (kind, ways) {
            (Kind::Junction, 3..) | (Kind::Crossing, 4..) | (Kind::DeadEnd, ..=1) => 1.0,
            (Kind::Junction, _) => BLOCK_END_AS_JUNCTION * f64::from(self.ends_a_block()),
            (Kind::Crossing, 3) => THREE_WAYS_AS_CROSSING,
            (Kind::Tee, 3) if is_blocked => 1.0,
            (Kind::Tee, 3) => SIDE_TURNING_AS_TEE,
            (Kind::Corner, _) if is_corner => 1.0,
            (Kind::Corner, _) => BLOCKED_WAY_AS_CORNER * f64::from(is_blocked),
            (Kind::DeadEnd, _) => BLOCKED_WAY_AS_DEAD_END * f64::from(is_blocked),
            (Kind::End | Kind::Wall, _) => f64::from(is_blocked),
            (Kind::Door, _) => f64::from(self.world.topology.ways(self.spot).any(|way| self.world.is_doorway(way))),
            _ => 0.0,
        }
    }

    /// Whether the thing lies straight ahead. A corridor may run there, or cross it: `crossing` weighs the latter.
    pub fn has_ahead(self, thing: &Thing, crossing: f64) -> f64 {
        let Some(first) = self.onward() else {
            return match thing {
                Thing::Shape(Kind::Wall) => 1.0,
                _ => self.has_beside(thing, Direction::FRONT),
            };
        };
        let in_sight =
            || best(self.ahead().zip(0..).map(|(view, far)| view.has(thing) * EACH_PLACE_FARTHER_OFF.powi(far)));
        match thing {
            Thing::Corridor(looks, length) => {
                let crosses = |view: Self| {
                    let goes_on = |hop: &&Hop| angle_between(hop.heading, view.heading) < BEHIND;
                    best(view.hops().iter().filter(goes_on).map(|hop| look_fit(hop, looks)))
                };
                let underfoot = look_fit(first, looks);
                let fit = if underfoot > SURE {
                    underfoot * (UNDERFOOT_PLUS_CROSSING - crossing).min(1.0)
                } else {
                    underfoot.max(crossing * best(self.ahead().map(crosses)))
                };
                fit * length.map_or(1.0, |length| self.length_fit(looks, length))
            }
            Thing::Shape(Kind::Wall) => 0.0,
            Thing::Nothing => self.after(first).has(thing),
            _ => in_sight().max(self.has_beside(thing, Direction::FRONT)),
        }
    }

    /// Against the other ways from here with the same look.
    fn length_fit(self, looks: &[Name], length: Length) -> f64 {
        let own = self.ahead().count();
        let others = self.hops().iter().filter(|hop| angle_between(hop.heading, self.heading) > ANOTHER_WAY_RADIANS);
        let rivals = others.filter(|hop| look_fit(hop, looks) > LIKELY);
        let lengths = rivals.map(|hop| Self { heading: hop.heading, ..self }.ahead().count());
        let is_so = match length {
            Length::Longer => lengths.max().is_none_or(|other| own >= other),
            Length::Shorter => lengths.min().is_none_or(|other| own <= other),
        };
        if is_so { 1.0 } else { WRONG_LENGTH }
    }

    /// A landmark or door of this very place, on one side of the corridor.
    fn has_beside(self, thing: &Thing, side: Direction) -> f64 {
        let pose = Pose::new(self.world.topology[self.spot].position, self.heading);
        let doors = || self.world.topology.ways(self.spot).filter(|way| self.world.is_doorway(*way));
        let side_fit = |index: usize| {
            let local = pose.to_local(self.world.sighted_at(index, self.spot));
            let is_underfoot = local.coords.norm() < UNDERFOOT_METRES;
            if is_underfoot { UNDERFOOT_AS_BESIDE } else { direction_fit(side, local.y.atan2(local.x)) }
        };
        match thing {
            Thing::Landmark(name) => {
                best(self.world.layout.sights(self.spot).iter().map(|&index| likeness(name, index) * side_fit(index)))
            }
            Thing::Shape(Kind::Door) => best(doors().map(|way| direction_fit(side, way.heading - self.heading))),
            _ => 0.0,
        }
    }

    pub fn has_on(self, thing: &Thing, side: Direction) -> f64 {
        self.turned(side.angle).has_ahead(thing, CROSSING_AS_ON_A_SIDE)
    }

    fn sees_aside(self, thing: &Thing) -> f64 {
        best([FRAC_PI_2, -FRAC_PI_2].map(|angle| self.turned(angle).has_ahead(thing, CROSSING_AS_ASIDE)))
    }

    fn sees(self, thing: &Thing) -> f64 {
        self.has_ahead(thing, CROSSING_AS_SEEN)
            .max(HERE_AS_SEEN * self.has(thing))
            .max(ASIDE_AS_SEEN * self.sees_aside(thing))
    }

    /// Whether the thing lies in the block that begins so many blocks ahead, counting from 1, or back if negative.
    fn has_in_block(self, thing: &Thing, blocks: i32) -> f64 {
        let Some(skipped) = blocks.unsigned_abs().checked_sub(1) else { return 0.0 };
        let turn = if blocks < 0 { PI } else { 0.0 };
        let ends = self.turned(turn).ahead().filter(|view| view.ends_a_block()).map(|view| view.turned(turn));
        let start = std::iter::once(self).chain(ends).nth(skipped as usize);
        let mut fit: f64 = 0.0;
        for view in start.into_iter().flat_map(|start| start.turned(turn).ahead()) {
            fit = fit.max(view.turned(turn).has(thing));
            if view.ends_a_block() {
                break;
            }
        }
        fit
    }

    /// For the conditions that one pose decides.
    pub fn holds(self, Condition { role, thing, side }: &Condition) -> f64 {
        match (*role, *side) {
            (Role::Absent, Some(side)) => 1.0 - self.has_on(thing, side),
            (Role::Absent, None) => 1.0 - self.has(thing),
            (_, Some(side)) => self.has_on(thing, side),
            (Role::At, None) => match thing {
                // "To the blue hall" ends where it crosses, rather than anywhere in it.
                Thing::Corridor(looks, _) if !looks.is_empty() => {
                    let crosses = |hop: &Hop| match angle_between(hop.heading, self.heading) {
                        ANOTHER_WAY_RADIANS..BEHIND => look_fit(hop, looks),
                        _ => look_fit(hop, looks) * CORRIDOR_ALONG_AS_REACHED,
                    };
                    best(self.hops().iter().map(crosses)).max(CORRIDOR_ASIDE_AS_REACHED * self.sees_aside(thing))
                }
                _ => self.has(thing),
            },
            (Role::Seen, None) => self.sees(thing),
            (Role::Facing, None) => self.has_ahead(thing, CROSSING_AS_FACED),
            (Role::Via, None) => self.has_ahead(thing, 0.0),
            (Role::Toward | Role::Past | Role::NotReached, None) => self.has_ahead(thing, 1.0),
            (Role::Away, None) if matches!(thing, Thing::Shape(Kind::Tee)) => {
                self.has_on(&Thing::Shape(Kind::Wall), Direction::BACK)
            }
            (Role::Away, None) => self.turned(PI).has_ahead(thing, 1.0).max(HERE_AS_LEFT_BEHIND * self.has(thing)),
            (Role::Offset(blocks), None) => {
                let near = |blocks: i32| self.has_in_block(thing, -blocks);
                near(blocks).max(OFFSET_OFF_BY_ONE * near(blocks + 1).max(near(blocks - 1)))
                    * if self.ends_a_block() { 1.0 } else { OFFSET_IN_MID_BLOCK }
            }
            (Role::Between, None) => best(BETWEEN_BY_BLOCK.map(|(blocks, fit)| fit * self.has_in_block(thing, blocks))),
        }
    }
}

/// A condition that fails leaves this share of the score: people are often wrong.
pub fn softened(holds: f64, if_wrong: f64) -> f64 {
    if_wrong + (1.0 - if_wrong) * holds
}
