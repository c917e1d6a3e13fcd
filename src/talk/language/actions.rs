//! Qualitative spatial actions: turn, travel, stop and annotate, each with the conditions that hold for it.

use std::fmt::{self, Display, Formatter};

use strum::{Display, IntoStaticStr};

use super::crd::{Action, Kind, Ordinal, Place, Relation, Step};
use super::names::Name;
use crate::base::Direction;

/// A route as one person gives it to another.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Description {
    /// The last is a stop.
    pub actions: Vec<SpatialAction>,
    pub skipped: Vec<String>,
    /// Words that were taken for misspelt ones. Each is a doubt too.
    pub guessed: Vec<String>,
    /// Words that may change the meaning and found no place in it: "don't", "or", "later".
    pub doubts: Vec<String>,
    /// Things that it goes by and the building does not have.
    pub unknown_names: Vec<String>,
    /// Whether it uses what only this reading knows: looks, blocks, facing, or evidence.
    pub is_descriptive: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub enum SpatialAction {
    /// The conditions hold once the turn is made.
    Turn(Aim, Vec<Condition>),
    Travel(Course),
    /// Evidence of where the traveller is.
    Annotate(Vec<Condition>),
    Stop,
    /// A clause about doors, rooms or metres, taken word for word.
    Literal(Step),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Aim {
    To(Direction),
    /// "Turn", with no side.
    Aside,
    /// "Face": the traveller may do so already.
    Any,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Course {
    pub blocks: Option<u32>,
    /// Which of the places that fit the `At` conditions is meant.
    pub ordinal: Option<Ordinal>,
    pub conditions: Vec<Condition>,
    pub manner: Manner,
    /// It goes on round corners.
    pub is_winding: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, IntoStaticStr)]
pub enum Manner {
    #[default]
    #[strum(to_string = "travel")]
    Told,
    /// "At the corner", "take a left": the traveller may need no move.
    #[strum(to_string = "travel?")]
    Implied,
    /// "Find the lift": the way is left to the traveller.
    #[strum(to_string = "seek")]
    Sought,
    /// "It is by the lift": the same, and the route ends there.
    #[strum(to_string = "goal")]
    Stated,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Condition {
    pub role: Role,
    pub thing: Thing,
    /// As the traveller sees it.
    pub side: Option<Direction>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Display)]
#[strum(serialize_all = "kebab-case")]
pub enum Role {
    /// Where the action ends.
    #[default]
    At,
    /// In sight from there.
    Seen,
    /// Right ahead.
    Facing,
    /// Somewhere ahead.
    Toward,
    Away,
    /// Underfoot on the way.
    Via,
    Past,
    /// The action ends so many blocks after it; before it if negative.
    #[strum(to_string = "{0:+}")]
    Offset(i32),
    /// One of two neighbours.
    Between,
    /// "If you reach it, you went too far".
    NotReached,
    /// Said not to be there.
    Absent,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Thing {
    Landmark(Name),
    /// With no looks, any corridor.
    Corridor(Vec<Name>, Option<Length>),
    /// A junction, corner, end, wall or door.
    Shape(Kind),
    /// A place without a landmark.
    Nothing,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Display)]
#[strum(serialize_all = "kebab-case")]
pub enum Length {
    Longer,
    Shorter,
}

impl Thing {
    /// Whether it says no more than "a place".
    pub fn is_vague(&self) -> bool {
        matches!(self, Self::Corridor(looks, None) if looks.is_empty()) || *self == Self::Shape(Kind::Junction)
    }

    pub fn has_looks(&self) -> bool {
        matches!(self, Self::Corridor(looks, _) if !looks.is_empty())
    }

    /// Whether both are the same, in whatever words.
    pub fn is_like(&self, other: &Self) -> bool {
        let is_same = |a: &Name, b: &Name| a.meant.first().map(|meant| meant.0) == b.meant.first().map(|meant| meant.0);
        match (self, other) {
            (Self::Landmark(a), Self::Landmark(b)) => is_same(a, b),
            (Self::Corridor(a, _), Self::Corridor(b, _)) => a.iter().any(|a| b.iter().any(|b| is_same(a, b))),
            _ => self == other,
        }
    }
}

impl Description {
    /// How many actions it has, apart from remarks and its closing stop.
    pub fn moves(&self) -> usize {
        self.actions.iter().filter(|action| !matches!(action, SpatialAction::Annotate(_) | SpatialAction::Stop)).count()
    }
}

impl Condition {
    pub fn new(role: Role, thing: Thing) -> Self {
        Self { role, thing, side: None }
    }

    /// Whether it tells where a travel ends.
    pub fn is_limit(&self) -> bool {
        matches!(self.role, Role::At | Role::Offset(_) | Role::Between)
    }
}

impl Course {
    pub fn new(manner: Manner) -> Self {
        Self { manner, ..Self::default() }
    }

    /// Whether nothing tells how far to go.
    pub fn is_open(&self) -> bool {
        self.blocks.is_none() && self.ordinal.is_none() && !self.has_limit()
    }

    pub(super) fn has_limit(&self) -> bool {
        self.conditions.iter().any(Condition::is_limit)
    }

    pub(super) fn recast(&mut self, from: Role, to: Role) {
        self.conditions.iter_mut().filter(|condition| condition.role == from).for_each(|condition| condition.role = to);
    }

    /// The corridors that it goes along.
    pub(super) fn ways(&self) -> Vec<Condition> {
        self.conditions.iter().filter(|way| way.role == Role::Via).cloned().collect()
    }

    pub fn has(&self, role: Role) -> bool {
        self.conditions.iter().any(|condition| condition.role == role)
    }
}

impl SpatialAction {
    pub fn conditions(&self) -> &[Condition] {
        match self {
            Self::Turn(_, conditions) | Self::Annotate(conditions) => conditions,
            Self::Travel(course) => &course.conditions,
            Self::Stop | Self::Literal(_) => &[],
        }
    }
}

/// A step of a coarse route description says the same, where it turns, stops or names a landmark.
impl From<&Step> for SpatialAction {
    fn from(step: &Step) -> Self {
        let role = |relation: Relation| match relation {
            Relation::After | Relation::Through => Some(Role::Past),
            Relation::To | Relation::UpTo | Relation::Until | Relation::Into | Relation::Arrive => Some(Role::At),
            _ => None,
        };
        match (step, step.as_mark().map(|(relation, place)| (role(relation), place))) {
            (Step::Act(Action::Turn(direction)), _) => Self::Turn(Aim::To(*direction), Vec::new()),
            (&Step::STOP, _) => Self::Stop,
            (_, Some((Some(role), Place { kind: Kind::Named(name), side, .. }))) => {
                let conditions = vec![Condition { role, thing: Thing::Landmark(name.clone()), side: *side }];
                Self::Travel(Course { conditions, ..Course::default() })
            }
            _ => Self::Literal(step.clone()),
        }
    }
}

impl Display for Description {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        out.write_str(&self.actions.iter().map(SpatialAction::to_string).collect::<Vec<_>>().join(" "))?;
        let lists = [
            ("skipped", &self.skipped),
            ("guessed", &self.guessed),
            ("doubts", &self.doubts),
            ("unknown", &self.unknown_names),
        ];
        let mut lists = lists.iter().filter(|(_, words)| !words.is_empty());
        lists.try_for_each(|(label, words)| write!(out, " {label}({})", words.join(" ")))
    }
}

impl Display for SpatialAction {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let (verb, mut parts) = match self {
            Self::Turn(Aim::To(direction), _) => ("turn", vec![direction.to_string()]),
            Self::Turn(Aim::Aside, _) => ("turn", Vec::new()),
            Self::Turn(Aim::Any, _) => ("face", Vec::new()),
            Self::Travel(Course { blocks, ordinal, manner, is_winding, .. }) => {
                let counts = blocks.iter().map(u32::to_string).chain(ordinal.iter().map(Ordinal::to_string));
                (manner.into(), counts.chain(is_winding.then(|| "winding".to_owned())).collect())
            }
            Self::Annotate(_) => ("annotate", Vec::new()),
            Self::Stop => return out.write_str("stop"),
            Self::Literal(step) => return write!(out, "{}", step),
        };
        parts.extend(self.conditions().iter().map(Condition::to_string));
        write!(out, "{verb}({})", parts.join(", "))
    }
}

impl Display for Condition {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        write!(out, "{} ", self.role)?;
        match &self.thing {
            Thing::Landmark(name) => write!(out, "'{}'", name.said)?,
            Thing::Corridor(looks, length) => {
                let words =
                    length.iter().map(Length::to_string).chain(looks.iter().map(|look| format!("~{}", look.said)));
                let words: Vec<String> = words.chain(looks.is_empty().then(|| Kind::Corridor.to_string())).collect();
                out.write_str(&words.join(" "))?;
            }
            Thing::Shape(kind) => write!(out, "{kind}")?,
            Thing::Nothing => out.write_str("nothing")?,
        }
        self.side.iter().try_for_each(|side| write!(out, " {side}"))
    }
}
