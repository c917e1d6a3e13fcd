//! Puts routes, places and distances into words.

use crate::base::{Direction, Pose, wrap};
use crate::drive::perception::Offer;
use crate::map::Stop;
use crate::map::world::World;
use crate::talk::language::{Action, Kind, Link, Locale, Ordinal, Phrase, Place, Relation, Step, Travel};
use crate::talk::resolve::describe;

const TURN_AROUND_DEGREES: u32 = 175;
/// A way that turns off by so much is to one side; by less it is ahead, and by more behind.
const SIDEWAYS_RADIANS: std::ops::Range<f64> = 0.7..2.4;
/// From this far to a side, or ahead or back, the place of a way is told too.
const TOLD_OFFSET_METRES: f64 = 1.0;

/// A phrase with its slots filled, in the manner of `format!`: `fill!(words, Phrase::GoTo, place = name)`.
macro_rules! fill {
    ($words:expr, $phrase:expr, $($slot:ident = $value:expr),+) => {
        $words.0.replies.with($phrase, &[$((stringify!($slot), &$value.to_string())),+])
    };
}
pub(super) use fill;

/// A phrase with no slots, or a text that is worded already.
pub trait Reply {
    fn worded(self, words: Wording) -> String;
}

impl Reply for Phrase {
    fn worded(self, words: Wording) -> String {
        words.text(self)
    }
}

impl Reply for String {
    fn worded(self, _: Wording) -> String {
        self
    }
}

/// Words things in the locale that was handed down.
#[derive(Clone, Copy)]
pub struct Wording(pub &'static Locale);

impl Wording {
    pub fn text(self, phrase: Phrase) -> String {
        self.0.replies.text(phrase)
    }

    /// A named stop by its name, any other by the way there.
    pub fn route(self, world: &World, from: Pose, stops: &[Stop]) -> String {
        let leg = |(from, stop): (Pose, &Stop)| match stop.landmark {
            Some(index) => fill!(self, Phrase::GoTo, place = self.landmark(world, index)),
            None => self.steps(&describe(world, from, stop)),
        };
        legs(from, stops).map(leg).filter(|leg| !leg.is_empty()).collect::<Vec<_>>().join(&self.text(Phrase::NextStop))
    }

    pub fn steps(self, steps: &[Step]) -> String {
        steps.iter().filter_map(|step| self.step(step)).collect::<Vec<_>>().join(&self.text(Phrase::NextStep))
    }

    fn step(self, step: &Step) -> Option<String> {
        Some(match step {
            Step::Travel(Travel::Metres(metres)) => {
                let phrase = if *metres < 0.0 { Phrase::GoBack } else { Phrase::GoForward };
                fill!(self, phrase, distance = self.distance(metres.abs()))
            }
            Step::Travel(Travel::Mark(relation, marked)) => {
                let phrase = match relation {
                    Relation::OutOf => Phrase::Leave,
                    Relation::Into => Phrase::Take,
                    Relation::Until => Phrase::GoUntil,
                    _ => Phrase::GoTo,
                };
                fill!(self, phrase, place = self.place(marked))
            }
            Step::Act(Action::Turn(direction) | Action::MaybeTurn(direction)) => self.turn(*direction),
            _ => return None,
        })
    }

    fn turn(self, direction: Direction) -> String {
        let degrees = direction.angle.abs().to_degrees().round();
        let phrase = match (degrees as u32, direction.angle > 0.0) {
            (TURN_AROUND_DEGREES.., _) => Phrase::TurnAround,
            (90, true) => Phrase::TurnLeft,
            (90, false) => Phrase::TurnRight,
            (_, true) => Phrase::TurnLeftBy,
            (_, false) => Phrase::TurnRightBy,
        };
        fill!(self, phrase, count = degrees)
    }

    pub fn landmark(self, world: &World, index: usize) -> String {
        self.name(&world.landmarks[index].names[0])
    }

    pub fn name(self, name: &str) -> String {
        if self.0.lexicon.takes_article(name) { fill!(self, Phrase::The, place = name) } else { name.to_owned() }
    }

    pub fn noun(self, kind: &Kind, is_plural: bool) -> String {
        let phrase = match kind {
            Kind::Named(named) => return named.said.clone(),
            Kind::Here => Phrase::Here,
            Kind::Door => Phrase::Door,
            Kind::Room => Phrase::Room,
            Kind::Corridor => Phrase::Corridor,
            Kind::Turning => Phrase::Turning,
            Kind::Junction => Phrase::Junction,
            Kind::Crossing => Phrase::Crossing,
            Kind::Tee => Phrase::Tee,
            Kind::Corner => Phrase::Corner,
            Kind::End => Phrase::End,
            Kind::DeadEnd => Phrase::DeadEnd,
            Kind::Wall => Phrase::Wall,
            Kind::Any => Phrase::Any,
        };
        if is_plural { fill!(self, Phrase::Plural, place = self.text(phrase)) } else { self.text(phrase) }
    }

    /// Of the phrases for left, right, behind and ahead, the one for a side.
    pub fn by_side(self, side: Direction, [left, right, behind, ahead]: [Phrase; 4]) -> String {
        self.text(match side.hour() {
            7..=11 => left,
            1..=5 => right,
            6 => behind,
            _ => ahead,
        })
    }

    pub fn your_side(self, side: Direction) -> String {
        self.by_side(side, [Phrase::SideYourLeft, Phrase::SideYourRight, Phrase::SideBehind, Phrase::SideAhead])
    }

    pub fn the_side(self, side: Direction) -> String {
        self.by_side(side, [Phrase::SideLeft, Phrase::SideRight, Phrase::SideBehind, Phrase::SideAhead])
    }

    pub fn place(self, place: &Place) -> String {
        let noun = match &place.kind {
            Kind::Named(named) if place.is_plain() => return self.name(&named.said),
            Kind::Here => return self.text(Phrase::Here),
            kind => self.noun(kind, false),
        };
        let counted = |phrase: Phrase, count: &str| fill!(self, phrase, place = noun, count = count);
        let replies = &self.0.replies;
        let counted_noun = match place.ordinal {
            None => noun.clone(),
            Some(Ordinal::Nearest) => counted(Phrase::Nearest, ""),
            Some(Ordinal::FromEnd(1)) => counted(Phrase::Last, ""),
            Some(Ordinal::FromEnd(nth)) => counted(Phrase::LastBut, replies.ordinal(nth).unwrap_or_default()),
            Some(Ordinal::Nth(nth)) => replies
                .ordinal(nth)
                .map_or_else(|| counted(Phrase::Numbered, &nth.to_string()), |word| counted(Phrase::Nth, word)),
        };
        let mut text = fill!(self, Phrase::The, place = counted_noun);
        if let Some(side) = place.side {
            let phrase = match side.hour() {
                _ if side.grain > Direction::FRONT.grain => Phrase::AtClock,
                9 => Phrase::OnTheLeft,
                3 => Phrase::OnTheRight,
                6 => Phrase::Behind,
                _ => Phrase::Ahead,
            };
            text = fill!(self, phrase, place = text, count = side.hour());
        }
        place.links.iter().fold(text, |text, (link, other)| {
            let phrase = match link {
                Link::After => Phrase::After,
                Link::Before | Link::ShortOf => Phrase::Before,
                Link::Beside => Phrase::Beside,
                Link::Opposite => Phrase::Opposite,
                Link::Between => Phrase::Between,
                Link::And => Phrase::And,
                Link::Of => Phrase::Of,
                Link::Direction(direction) if direction.angle > 0.0 => Phrase::LeftOf,
                Link::Direction(_) => Phrase::RightOf,
            };
            fill!(self, phrase, place = text, other = self.place(other))
        })
    }

    pub fn label(self, label: usize) -> String {
        self.0.lexicon.label(label).swap_remove(0)
    }

    /// What the chair says when it is steered under way.
    pub fn heading(self, direction: Direction) -> String {
        self.by_side(direction, [Phrase::NextLeft, Phrase::NextRight, Phrase::TurningRound, Phrase::StraightOn])
    }

    /// "Bravo: the door on your left, 2 metres ahead."
    pub fn offer(self, Offer { way, label, .. }: &Offer, from: Pose) -> String {
        let (local, turn) = (from.to_local(way.end.position), wrap(way.end.heading - from.heading));
        let is_sideways = SIDEWAYS_RADIANS.contains(&turn.abs());
        let left_or_right = |leftward: f64| if leftward > 0.0 { Phrase::OnYourLeft } else { Phrase::OnYourRight };
        let side = match () {
            () if is_sideways => left_or_right(turn),
            () if turn.abs() < SIDEWAYS_RADIANS.start => Phrase::Ahead,
            () => Phrase::Behind,
        };
        let noun = if way.is_door { Phrase::Door } else { Phrase::Way };
        let mut place = fill!(self, side, place = fill!(self, Phrase::The, place = self.text(noun)));
        if !is_sideways && way.is_door && local.y.abs() >= TOLD_OFFSET_METRES {
            place = fill!(self, left_or_right(local.y), place = place);
        } else if is_sideways && local.x.abs() >= TOLD_OFFSET_METRES {
            let along = if local.x > 0.0 { Phrase::MetresAhead } else { Phrase::MetresBack };
            place = fill!(self, along, place = place, distance = self.whole_metres(local.x.abs()));
        }
        capitalised(&fill!(self, Phrase::Offer, label = self.label(*label), place = place))
    }

    pub fn distance(self, metres: f64) -> String {
        let rounded = (metres * 10.0).round() / 10.0;
        match rounded {
            1.0 => self.text(Phrase::Metre),
            _ if (metres * 100.0).round() == 1.0 => self.text(Phrase::Centimetre),
            ..1.0 => fill!(self, Phrase::Centimetres, count = (metres * 100.0).round()),
            _ => fill!(self, Phrase::Metres, count = rounded),
        }
    }

    pub fn whole_metres(self, metres: f64) -> String {
        self.distance(metres.round().max(1.0))
    }

    pub fn about(self, metres: f64) -> String {
        fill!(self, Phrase::AboutDistance, distance = self.whole_metres(metres))
    }
}

pub fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// Each stop, with the pose that the way to it begins at.
pub fn legs(from: Pose, stops: &[Stop]) -> impl Iterator<Item = (Pose, &Stop)> {
    [from].into_iter().chain(stops.iter().map(|stop| stop.pose)).zip(stops)
}
