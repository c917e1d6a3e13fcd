//! Coarse route descriptions: tuples of controllers, a router and an action.

use std::f64::consts::TAU;
use std::fmt::{self, Display, Formatter};

use strum::Display;

use super::names::Name;
use crate::base::Direction;

/// Into how many parts a `Direction` divides the circle.
pub const SIDE_GRAIN: u32 = Direction::LEFT.grain;
pub const QUARTER_GRAIN: u32 = Direction::FRONT.grain;
pub const EIGHTH_GRAIN: u32 = 8;
pub const CLOCK_GRAIN: u32 = 12;
pub const DEGREE_GRAIN: u32 = 360;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Crd {
    pub segments: Vec<Segment>,
}

/// One stretch without a change of direction.
#[derive(Clone, Debug, PartialEq)]
pub struct Segment {
    /// What lies along the stretch.
    pub controllers: Vec<Travel>,
    /// What ends it.
    pub router: Option<Travel>,
    pub action: Action,
}

/// One element of a description, in the order of travel.
#[derive(Clone, Debug, PartialEq, Display)]
pub enum Step {
    #[strum(to_string = "{0}")]
    Travel(Travel),
    #[strum(to_string = "{0}")]
    Act(Action),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Travel {
    Onward,
    /// A little nearer to whatever is ahead.
    Closer,
    /// To where the route begins. It can only end a route.
    Return,
    /// Negative is backward.
    Metres(f64),
    Seconds(f64),
    Mark(Relation, Place),
}

#[derive(Clone, Copy, Debug, PartialEq, Display)]
#[strum(serialize_all = "kebab-case")]
pub enum Action {
    #[strum(to_string = "turn({0})")]
    Turn(Direction),
    /// "Right, ..." and "go right to the end" may or may not mean a turn; the map has to tell.
    #[strum(to_string = "turn?({0})")]
    MaybeTurn(Direction),
    Stop,
    /// The router itself sets the new direction, as in "take the second left".
    GoOn,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Display)]
#[strum(serialize_all = "kebab-case")]
pub enum Relation {
    After,
    Along,
    /// Between the place and its `Link::And`.
    Between,
    OutOf,
    Through,
    /// Up to a place, without going in.
    Until,
    Before,
    /// So many centimetres past a place, or if negative, short of it.
    #[strum(to_string = "{0}cm-from")]
    Offset(i32),
    Halfway,
    Toward,
    /// To a destination, and into it if it is a room.
    To,
    /// The same, and to a thing as close as is safe.
    UpTo,
    Into,
    /// The route so far has led to this place, or does next: "and there is the kitchen".
    Arrive,
}

#[derive(Clone, Debug, PartialEq, Display)]
#[strum(serialize_all = "kebab-case")]
pub enum Kind {
    Door,
    Room,
    Corridor,
    /// A side way: "the second left".
    Turning,
    Junction,
    Crossing,
    Tee,
    Corner,
    End,
    DeadEnd,
    Wall,
    /// Left unsaid: "the second one".
    Any,
    /// Where the chair is, or what was mentioned last.
    Here,
    Named(Name),
}

impl Kind {
    /// Whether such places lie to one side of a corridor.
    pub fn has_a_side(&self) -> bool {
        matches!(self, Self::Door | Self::Room | Self::Corridor | Self::Turning | Self::Any)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Display)]
#[strum(serialize_all = "kebab-case")]
pub enum Ordinal {
    #[strum(to_string = "#{0}")]
    Nth(u32),
    /// 1 is the last.
    #[strum(to_string = "#-{0}")]
    FromEnd(u32),
    Nearest,
}

/// How a place stands to another: the ternary relations.
#[derive(Clone, Copy, Debug, PartialEq, Display)]
#[strum(serialize_all = "kebab-case")]
pub enum Link {
    After,
    Before,
    /// Counted from the traveller, and not past the other.
    ShortOf,
    Beside,
    Opposite,
    /// The first of two; the second is `And`.
    Between,
    And,
    /// "The kitchen door".
    Of,
    #[strum(to_string = "{0}-of")]
    Direction(Direction),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Place {
    pub kind: Kind,
    pub ordinal: Option<Ordinal>,
    /// As seen by the traveller: the binary relation.
    pub side: Option<Direction>,
    pub links: Vec<(Link, Place)>,
    /// For "the hall" where the building has a place of that name: it is that place as a goal, and a corridor on the way.
    pub called: Option<Name>,
}

impl Place {
    pub fn new(kind: Kind) -> Self {
        Self { kind, ordinal: None, side: None, links: Vec::new(), called: None }
    }

    pub fn with_link(mut self, link: Link, other: Self) -> Self {
        self.links.push((link, other));
        self
    }

    pub(super) fn on(self, side: Direction) -> Self {
        Self { side: Some(side), ..self }
    }

    pub fn is_named(&self) -> bool {
        matches!(self.kind, Kind::Named(_))
    }

    /// Whether nothing but its kind was said.
    pub fn is_plain(&self) -> bool {
        self.ordinal.is_none() && self.side.is_none() && self.links.is_empty()
    }

    /// Whether it is just "the corridor".
    pub fn is_the_corridor(&self) -> bool {
        self.kind == Kind::Corridor && self.is_plain()
    }

    pub fn linked(&self, link: Link) -> Option<&Place> {
        self.links.iter().find(|(other, _)| *other == link).map(|(_, place)| place)
    }

    /// The first name in this description that the building does not have.
    pub fn unknown_name(&self) -> Option<&Name> {
        match &self.kind {
            Kind::Named(name) if name.meant.is_empty() => Some(name),
            _ => self.links.iter().find_map(|(_, place)| place.unknown_name()),
        }
    }
}

impl Step {
    pub const STOP: Self = Self::Act(Action::Stop);

    pub fn mark(relation: Relation, place: Place) -> Self {
        Self::Travel(Travel::Mark(relation, place))
    }

    pub fn turn(direction: Direction) -> Self {
        Self::Act(Action::Turn(direction))
    }

    pub fn as_mark(&self) -> Option<(Relation, &Place)> {
        if let Self::Travel(Travel::Mark(relation, place)) = self { Some((*relation, place)) } else { None }
    }

    pub(super) fn relation(&self) -> Option<Relation> {
        self.as_mark().map(|(relation, _)| relation)
    }

    pub fn place_mut(&mut self) -> Option<&mut Place> {
        if let Self::Travel(Travel::Mark(_, place)) = self { Some(place) } else { None }
    }
}

impl Crd {
    /// Groups steps into tuples. The last always ends with a stop.
    pub fn from_steps(steps: Vec<Step>) -> Self {
        let mut segments = Vec::new();
        let mut travels: Vec<Travel> = Vec::new();
        let mut close = |travels: &mut Vec<Travel>, action: Action| {
            let router =
                travels.pop_if(|last| matches!(last, Travel::Mark(relation, _) if *relation != Relation::Along));
            segments.push(Segment { controllers: std::mem::take(travels), router, action });
        };
        let is_stopped = steps.last() == Some(&Step::STOP);
        for step in steps.into_iter().chain((!is_stopped).then_some(Step::STOP)) {
            match step {
                Step::Act(action) => close(&mut travels, action),
                Step::Travel(travel) => {
                    use Relation::{Into, OutOf, To, UpTo};
                    if matches!(travels.last(), Some(Travel::Mark(Into | OutOf | To | UpTo, _))) {
                        close(&mut travels, Action::GoOn);
                    }
                    travels.push(travel);
                }
            }
        }
        Self { segments }
    }

    /// The first name in it that the building does not have.
    pub fn unknown_name(&self) -> Option<Name> {
        self.steps().iter().filter_map(Step::as_mark).find_map(|(_, place)| place.unknown_name().cloned())
    }

    pub fn steps(&self) -> Vec<Step> {
        let steps_of = |segment: &Segment| {
            let travels = segment.controllers.iter().chain(&segment.router).cloned().map(Step::Travel);
            travels.chain((segment.action != Action::GoOn).then_some(Step::Act(segment.action))).collect::<Vec<_>>()
        };
        self.segments.iter().flat_map(steps_of).collect()
    }
}

impl Display for Crd {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        out.write_str(&self.segments.iter().map(Segment::to_string).collect::<Vec<_>>().join(" "))
    }
}

impl Display for Segment {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let controllers: Vec<String> = self.controllers.iter().map(Travel::to_string).collect();
        let router = self.router.as_ref().map_or("-".to_owned(), Travel::to_string);
        write!(out, "<[{}], {router}, {}>", controllers.join(" "), self.action)
    }
}

impl Display for Travel {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Onward => write!(out, "onward"),
            Self::Closer => write!(out, "closer"),
            Self::Return => write!(out, "return"),
            Self::Metres(metres) => write!(out, "{}m", (metres * 100.0).round() / 100.0),
            Self::Seconds(seconds) => write!(out, "{seconds}s"),
            Self::Mark(relation, place) => write!(out, "{relation}({place})"),
        }
    }
}

impl Display for Direction {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        const EIGHTHS: [&str; 8] =
            ["front", "front-left", "left", "back-left", "back", "back-right", "right", "front-right"];
        match self.grain {
            0..=EIGHTH_GRAIN => {
                out.write_str(EIGHTHS[((self.angle / TAU * 8.0).round() as i32).rem_euclid(8) as usize])
            }
            CLOCK_GRAIN => write!(out, "{}h", self.hour()),
            _ => write!(out, "{:.0}deg", self.angle.to_degrees()),
        }
    }
}

impl Display for Place {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match &self.kind {
            Kind::Named(name) => write!(out, "'{}'", name.said)?,
            kind => write!(out, "{kind}")?,
        }
        self.ordinal.iter().try_for_each(|ordinal| write!(out, " {ordinal}"))?;
        self.side.iter().try_for_each(|side| write!(out, " {side}"))?;
        self.links.iter().try_for_each(|(link, place)| write!(out, " {link}({place})"))
    }
}
