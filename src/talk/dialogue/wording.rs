//! Puts routes, places and distances into words.

use crate::base::{Direction, Pose, wrap};
use crate::drive::perception::Offer;
use crate::map::Stop;
use crate::map::world::World;
use crate::talk::language::{Action, Kind, Link, Locale, Ordinal, Phrase, Place, Relation, Step, Travel};
use crate::talk::resolve::describe;

/// A named stop by its name, any other by the way there.
pub fn route(world: &World, from: Pose, stops: &[Stop]) -> String {
    let starts = [from].into_iter().chain(stops.iter().map(|stop| stop.pose));
    let leg = |(from, stop): (Pose, &Stop)| match stop.landmark {
        Some(index) => Phrase::GoTo.with(&[("place", &landmark(world, index))]),
        None => steps(&describe(world, from, stop)),
    };
    starts.zip(stops).map(leg).filter(|leg| !leg.is_empty()).collect::<Vec<_>>().join(&Phrase::NextStop.text())
}

pub fn steps(steps: &[Step]) -> String {
    steps.iter().filter_map(step).collect::<Vec<_>>().join(&Phrase::NextStep.text())
}

fn step(step: &Step) -> Option<String> {
    Some(match step {
        Step::Travel(Travel::Metres(metres)) => {
            let phrase = if *metres < 0.0 { Phrase::GoBack } else { Phrase::GoForward };
            phrase.with(&[("distance", &distance(metres.abs()))])
        }
        Step::Travel(Travel::Mark(relation, marked)) => {
            let phrase = match relation {
                Relation::OutOf => Phrase::Leave,
                Relation::Into => Phrase::Take,
                Relation::Until => Phrase::GoUntil,
                _ => Phrase::GoTo,
            };
            phrase.with(&[("place", &place(marked))])
        }
        Step::Act(Action::Turn(direction) | Action::MaybeTurn(direction)) => turn(*direction),
        _ => return None,
    })
}

fn turn(direction: Direction) -> String {
    let degrees = direction.angle.abs().to_degrees().round();
    let phrase = match (degrees as u32, direction.angle > 0.0) {
        (175.., _) => Phrase::TurnAround,
        (90, true) => Phrase::TurnLeft,
        (90, false) => Phrase::TurnRight,
        (_, true) => Phrase::TurnLeftBy,
        (_, false) => Phrase::TurnRightBy,
    };
    phrase.with(&[("count", &degrees.to_string())])
}

pub fn landmark(world: &World, index: usize) -> String {
    name(&world.landmarks[index].names[0])
}

pub fn name(name: &str) -> String {
    if Locale::english().lexicon.takes_article(name) { Phrase::The.with(&[("place", name)]) } else { name.to_owned() }
}

pub fn noun(kind: &Kind, is_plural: bool) -> String {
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
    if is_plural { Phrase::Plural.with(&[("place", &phrase.text())]) } else { phrase.text() }
}

pub fn number(count: usize) -> String {
    Locale::english().lexicon.number(count).map_or_else(|| count.to_string(), str::to_owned)
}

/// Of the phrases for left, right, behind and ahead, the one for a side.
fn by_side(side: Direction, [left, right, behind, ahead]: [Phrase; 4]) -> String {
    match side.hour() {
        7..=11 => left,
        1..=5 => right,
        6 => behind,
        _ => ahead,
    }
    .text()
}

pub fn your_side(side: Direction) -> String {
    by_side(side, [Phrase::SideYourLeft, Phrase::SideYourRight, Phrase::SideBehind, Phrase::SideAhead])
}

pub fn the_side(side: Direction) -> String {
    by_side(side, [Phrase::SideLeft, Phrase::SideRight, Phrase::SideBehind, Phrase::SideAhead])
}

pub fn way_to_go(side: Direction) -> String {
    by_side(side, [Phrase::GoingLeft, Phrase::GoingRight, Phrase::SideBehind, Phrase::GoingStraight])
}

pub fn relation(side: Option<Direction>) -> String {
    side.map_or(Phrase::NextTo.text(), |side| {
        by_side(side, [Phrase::ToTheLeftOf, Phrase::ToTheRightOf, Phrase::BehindIt, Phrase::InFrontOf])
    })
}

pub fn place(place: &Place) -> String {
    let noun = match &place.kind {
        Kind::Named(named) if place.is_plain() => return name(&named.said),
        Kind::Here => return Phrase::Here.text(),
        kind => noun(kind, false),
    };
    let counted = |phrase: Phrase, count: &str| phrase.with(&[("place", &noun), ("count", count)]);
    let mut text = Phrase::The.with(&[(
        "place",
        &match place.ordinal {
            None => noun.clone(),
            Some(Ordinal::Nearest) => counted(Phrase::Nearest, ""),
            Some(Ordinal::FromEnd(1)) => counted(Phrase::Last, ""),
            Some(Ordinal::FromEnd(nth)) => {
                counted(Phrase::LastBut, Locale::english().replies.ordinal(nth).unwrap_or_default())
            }
            Some(Ordinal::Nth(nth)) => Locale::english()
                .replies
                .ordinal(nth)
                .map_or_else(|| counted(Phrase::Numbered, &nth.to_string()), |word| counted(Phrase::Nth, word)),
        },
    )]);
    if let Some(side) = place.side {
        let phrase = match side.hour() {
            _ if side.grain > 4 => Phrase::AtClock,
            9 => Phrase::OnTheLeft,
            3 => Phrase::OnTheRight,
            6 => Phrase::Behind,
            _ => Phrase::Ahead,
        };
        text = phrase.with(&[("place", &text), ("count", &side.hour().to_string())]);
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
        phrase.with(&[("place", &text), ("other", &self::place(other))])
    })
}

pub fn label(label: usize) -> String {
    Locale::english().lexicon.label(label).swap_remove(0)
}

/// What the chair says when it is steered under way.
pub fn heading(direction: Direction) -> String {
    by_side(direction, [Phrase::NextLeft, Phrase::NextRight, Phrase::TurningRound, Phrase::StraightOn])
}

/// "Alfa: the way ahead. Bravo: the door on your left, 2 metres ahead."
pub fn offers(offers: &[Offer], from: Pose) -> String {
    let described = |offer: &Offer| {
        let end = offer.way.end;
        let (local, turn) = (from.to_local(end.position), wrap(end.heading - from.heading));
        let is_sideways = (0.7..2.4).contains(&turn.abs());
        let side = match () {
            () if is_sideways => {
                if turn > 0.0 {
                    Phrase::OnYourLeft
                } else {
                    Phrase::OnYourRight
                }
            }
            () if turn.abs() < 1.0 => Phrase::Ahead,
            () => Phrase::Behind,
        };
        let noun = if offer.way.is_door { Phrase::Door } else { Phrase::Way };
        let mut place = side.with(&[("place", &Phrase::The.with(&[("place", &noun.text())]))]);
        if !is_sideways && offer.way.is_door && local.y.abs() >= 1.0 {
            place = if local.y > 0.0 { Phrase::OnYourLeft } else { Phrase::OnYourRight }.with(&[("place", &place)]);
        } else if is_sideways && local.x.abs() >= 1.0 {
            let along = if local.x > 0.0 { Phrase::MetresAhead } else { Phrase::MetresBack };
            place = along.with(&[("place", &place), ("distance", &distance(local.x.abs().round()))]);
        }
        capitalised(&Phrase::Offer.with(&[("label", &label(offer.label)), ("place", &place)]))
    };
    if offers.is_empty() { Phrase::NoOffers.text() } else { offers.iter().map(described).collect::<Vec<_>>().join(" ") }
}

pub fn distance(metres: f64) -> String {
    let rounded = (metres * 10.0).round() / 10.0;
    match rounded {
        1.0 => Phrase::Metre.text(),
        ..1.0 => Phrase::Centimetres.with(&[("count", &(metres * 100.0).round().to_string())]),
        _ => Phrase::Metres.with(&[("count", &rounded.to_string())]),
    }
}

pub fn about(metres: f64) -> String {
    Phrase::AboutDistance.with(&[("distance", &distance(metres.round().max(1.0)))])
}

pub fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}
