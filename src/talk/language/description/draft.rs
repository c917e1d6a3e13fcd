//! One action while its words are still coming.

use crate::base::Direction;
use crate::talk::language::actions::{Aim, Condition, Course, Manner, Role, SpatialAction, Thing};
use crate::talk::language::crd::{Kind, Ordinal};
use crate::talk::language::grammar::Cue;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Verb {
    Turn(Aim),
    /// A turn, and on from there.
    Veer(Direction),
    Travel,
    /// A statement, or things named with no verb yet.
    #[default]
    Note,
}

#[derive(Default)]
pub struct Draft {
    pub verb: Verb,
    pub course: Course,
    /// Where a turn is made: "turn left at the lift".
    pub approach: Course,
    /// The role of the things named next.
    pub role: Role,
    /// The conditions from here on can still get a side.
    unsided: usize,
    /// The conditions from here on came after the last "and".
    conjunct: usize,
    /// Sides that came before their thing.
    sides: Vec<Direction>,
    /// Within "until ..." or "where ...", a verb begins nothing new.
    pub is_subordinate: bool,
    pub has_verb: bool,
    pub is_goal: bool,
    /// It began like "it is": with an ordinal, it tells where to go.
    pub is_of_the_goal: bool,
    pub is_straight_on: bool,
    pub goes_all_the_way: bool,
    pub stops_short: bool,
    /// A count that belongs to the "past" or "before" after it.
    pub offset: Option<u32>,
}

impl Draft {
    pub fn new(verb: Verb, manner: Manner, role: Role) -> Self {
        let (course, approach) = (Course::new(manner), Course::new(Manner::Implied));
        Self { verb, course, approach, role, has_verb: verb != Verb::Note, ..Self::default() }
    }

    pub fn is_travel(&self) -> bool {
        self.verb == Verb::Travel
    }

    /// "Go", with nothing said of the way or of how far.
    pub fn is_bare_travel(&self) -> bool {
        self.is_travel() && !self.has_things() && !self.has_extent()
    }

    pub fn is_statement(&self) -> bool {
        self.verb == Verb::Note && self.has_verb
    }

    pub fn is_turn(&self) -> bool {
        matches!(self.verb, Verb::Turn(_) | Verb::Veer(_))
    }

    pub fn is_facing(&self) -> bool {
        self.verb == Verb::Turn(Aim::Any)
    }

    pub fn has_things(&self) -> bool {
        !self.course.conditions.is_empty()
    }

    pub fn has_extent(&self) -> bool {
        !self.course.is_open() || self.goes_all_the_way
    }

    pub fn set_role(&mut self, role: Role) {
        self.role = role;
        self.unsided = self.course.conditions.len();
    }

    /// Whether a side was given whose thing is still to come.
    pub fn awaits_thing(&self) -> bool {
        !self.sides.is_empty()
    }

    /// In "at the end there is a lift on your left" and "the end is ahead and a lift is on your left", only the lift
    /// has that side.
    pub fn end_subject(&mut self) {
        if self.verb == Verb::Travel && !self.is_subordinate {
            self.unsided = self.course.conditions.len();
        }
        self.unsided = self.unsided.max(self.conjunct);
    }

    pub fn begin_conjunct(&mut self) {
        self.conjunct = self.course.conditions.len();
    }

    pub fn end_phrase(&mut self) {
        self.sides.clear();
        self.unsided = self.course.conditions.len();
    }

    pub fn add_thing(&mut self, thing: Thing, ordinal: Option<Ordinal>, is_denied: bool) {
        let is_passable = matches!(thing, Thing::Corridor(..));
        let is_told_travel = self.is_travel() && self.course.manner == Manner::Told;
        let role = match self.role {
            _ if is_denied => Role::Absent,
            Role::Between if thing.has_looks() => Role::At,
            // "To the longer end of the hall" only tells which way.
            Role::At if matches!(thing, Thing::Corridor(_, Some(_))) && is_told_travel => Role::Via,
            // "Into the corner", "on the easel".
            Role::Via if !is_passable && self.verb == Verb::Travel => Role::At,
            Role::Via if !is_passable && self.is_turn() => Role::Toward,
            role => role,
        };
        let unsaid_side = (is_denied && self.is_facing()).then_some(Direction::FRONT);
        let is_on_the_way_there = self.is_turn() && !self.is_facing() && matches!(role, Role::At | Role::Offset(_));
        let course = if is_on_the_way_there { &mut self.approach } else { &mut self.course };
        if ordinal.is_some() && matches!(role, Role::At | Role::Seen | Role::Via) && !course.has_limit() {
            course.ordinal = ordinal;
        }
        let sides = self.sides.iter().copied().map(Some).chain(self.sides.is_empty().then_some(unsaid_side));
        course.conditions.extend(sides.map(|side| Condition { role, thing: thing.clone(), side }));
        if !thing.is_vague() && thing != Thing::Shape(Kind::Wall) && !self.sides.is_empty() {
            self.end_phrase();
        }
    }

    /// Sides tell of the things just named, and of the next one where those said little.
    pub fn add_sides(&mut self, sides: Vec<Direction>) {
        let named = self.course.conditions.split_off(self.unsided);
        let says_little = named.iter().all(|condition| condition.thing.is_vague());
        for condition in named {
            let sided = sides.iter().map(|&side| Condition { side: Some(side), ..condition.clone() });
            self.course.conditions.extend(sided);
        }
        self.end_phrase();
        if says_little {
            self.sides = sides;
        }
    }

    /// "Left, no, right", "two blocks, sorry, three". False if the cue corrects nothing here.
    pub fn correct(&mut self, cue: &Cue) -> bool {
        use Cue::{Blocks, Count, Direction, Turn, Veer};
        match (&mut self.verb, cue) {
            (Verb::Turn(Aim::To(said)) | Verb::Veer(said), Direction(side) | Veer(side) | Turn(Some(side))) => {
                *said = *side
            }
            (Verb::Travel, Blocks(count) | Count(count)) if self.course.blocks.is_some() => {
                self.course.blocks = Some(*count)
            }
            _ => return false,
        }
        true
    }

    pub fn into_actions(mut self) -> Vec<SpatialAction> {
        if self.goes_all_the_way && self.course.is_open() {
            let role = if self.stops_short { Role::Offset(-1) } else { Role::At };
            self.course.conditions.push(Condition::new(role, Thing::Shape(Kind::End)));
        }
        let approach = (!self.approach.is_open()).then_some(SpatialAction::Travel(self.approach));
        let own = match self.verb {
            Verb::Turn(aim) => vec![SpatialAction::Turn(aim, self.course.conditions)],
            Verb::Veer(side) => vec![
                SpatialAction::Turn(Aim::To(side), self.course.conditions),
                SpatialAction::Travel(Course::new(Manner::Implied)),
            ],
            Verb::Travel => vec![SpatialAction::Travel(self.course)],
            Verb::Note if self.is_goal || self.is_of_the_goal && self.course.ordinal.is_some() => {
                self.course.recast(Role::Seen, Role::At);
                let manner = if self.course.ordinal.is_some() { Manner::Implied } else { Manner::Stated };
                let says_where = !self.course.is_open();
                says_where.then_some(SpatialAction::Travel(Course { manner, ..self.course })).into_iter().collect()
            }
            Verb::Note => {
                // "The next junction has a lift" tells of what lies ahead.
                if self.course.ordinal.is_some() {
                    self.course.recast(Role::At, Role::Toward);
                }
                vec![SpatialAction::Annotate(self.course.conditions)]
            }
        };
        approach.into_iter().chain(own).collect()
    }
}

/// The role of what is said about a thing that has this role.
pub fn about_the_same(role: Role) -> Role {
    match role {
        Role::Facing => Role::Toward,
        Role::Offset(_) | Role::Between => Role::Seen,
        other => other,
    }
}
