//! Clauses that relate the traveller to a place: "past the lift", "it is the last door".

use nom::Parser;
use nom::branch::alt;
use nom::combinator::{not, opt, peek, value, verify};
use nom::multi::many_m_n;
use nom::sequence::{preceded, terminated};

use super::combinators::{NO_MATCH, Parsed, boundary, lead_in, maybe, no_pause, one_of, word};
use super::directions::{hand, side};
use super::places::{known_noun_phrase, known_place, links, pair, place};
use crate::base::Direction;
use crate::talk::language::crd::{Kind, Link, Place, Relation, Step, Travel};
use crate::talk::language::meaning::Meaning;
use crate::talk::language::meaning::Meaning::*;
use crate::talk::language::tokens::Tokens;

/// A spatial relation and its place.
pub fn mark(input: Tokens<'_>) -> Parsed<'_, Vec<Step>> {
    const RELATIONS: &[(Meaning, Relation)] = &[
        (UpTo, Relation::UpTo),
        (Until, Relation::Until),
        (At, Relation::Until),
        (InFrontOf, Relation::Until),
        (Toward, Relation::Toward),
        (To, Relation::To),
        (Take, Relation::Into),
        (Visit, Relation::To),
        (Into, Relation::Into),
        (Through, Relation::Through),
        (Past, Relation::After),
        (OncePast, Relation::After),
        (Before, Relation::Before),
        (Along, Relation::Along),
        (Leave, Relation::OutOf),
        (From, Relation::OutOf),
    ];
    let target = |input| preceded(maybe(Reach), alt((place, value(Place::new(Kind::Here), word(It))))).parse(input);
    let related = RELATIONS.iter().filter_map(|&(meaning, relation)| {
        let (rest, place) = if matches!(meaning, To | Take | Until) {
            lead_in(meaning, target)(input).ok()?
        } else {
            lead_in(meaning, |input| preceded(no_pause, target).parse(input))(input).ok()?
        };
        // "For lunch" and "to wash" are no places; "to the garden" is one that the building lacks.
        let is_guess = place.unknown_name().is_some()
            && !input.0[..input.0.len() - rest.0.len()].iter().any(|token| token.means(Definite) || token.means(Room));
        if matches!(meaning, UpTo | From) && (!place.is_named() || place.unknown_name().is_some()) {
            return None;
        }
        let is_particle = relation == Relation::Along && matches!(place.kind, Kind::Door | Kind::Room | Kind::Any);
        (!(is_particle || is_guess && input.0[0].means(Aside))).then(|| with_second_landmark(relation, place, rest))
    });
    let here = |relation: Relation| vec![Step::mark(relation, Place::new(Kind::Here))];
    let crossed = |input| verify(place, |place| place.unknown_name().is_none()).parse(input);
    let round_a_corner = (
        lead_in(Round, |input| verify(place, |place| place.kind == Kind::Corner).parse(input)),
        opt(preceded(no_pause, hand)),
    );
    let halfway = |place: Place| vec![Step::mark(Relation::Halfway, place)];
    let corridor = |input| verify(place, |place| *place == Place::new(Kind::Corridor)).parse(input);
    let mut other = alt((
        preceded(word(Halfway), alt((lead_in(To, place), lead_in(Toward, place)))).map(halfway),
        preceded(word(Halfway), lead_in(Along, corridor)).map(|_| halfway(Place::new(Kind::End))),
        preceded(maybe(Halfway), lead_in(Between, pair)).map(|(first, second)| vec![between(first, second)]),
        lead_in(Across, crossed).map(|place| match place.kind {
            Kind::Corridor if place.is_plain() => vec![Step::mark(
                Relation::Into,
                Place::new(Kind::Door).with_link(Link::Opposite, Place::new(Kind::Here)),
            )],
            Kind::Room => vec![Step::Travel(Travel::Onward)],
            Kind::Named(_) => vec![Step::mark(Relation::Through, place)],
            _ => vec![Step::mark(Relation::After, place)],
        }),
        round_a_corner
            .map(|(corner, side)| vec![Step::mark(Relation::After, Place { side: corner.side.or(side), ..corner })]),
        preceded((word(Into), no_pause), lead_in(SideLead, hand))
            .map(|side| vec![Step::mark(Relation::Into, Place { side: Some(side), ..Place::new(Kind::Door) })]),
        value(here(Relation::OutOf), (word(Leave), maybe(Here))),
        value(
            here(Relation::Into),
            (one_of(&[(Into, ()), (Through, ())]), maybe(Here), alt((boundary, value((), peek(word(Go)))))),
        ),
    ));
    related.chain(other.parse(input).ok()).min_by_key(|(rest, _)| rest.0.len()).ok_or(NO_MATCH)
}

fn between(first: Place, second: Place) -> Step {
    Step::mark(Relation::Between, first.with_link(Link::And, second))
}

/// "Past the lift and the stairs" passes both; "through the cabinet and the shelf" goes between them.
fn with_second_landmark(relation: Relation, first: Place, rest: Tokens<'_>) -> (Tokens<'_>, Vec<Step>) {
    let second = terminated(verify(known_place, |place| place.is_named() && place.is_plain()), not(word(Be)));
    match (relation, preceded((no_pause, word(And)), second).parse(rest)) {
        (Relation::After, Ok((rest, second))) => {
            (rest, vec![Step::mark(relation, first), Step::mark(relation, second)])
        }
        (Relation::Through, Ok((rest, second))) if first.is_named() => (rest, vec![between(first, second)]),
        _ => (rest, vec![Step::mark(relation, first)]),
    }
}

/// "It's the last door", "the kitchen is on your left", "on the left there is the room".
pub fn statement(input: Tokens<'_>) -> Parsed<'_, Vec<Step>> {
    let sided = |place: Place, side: Direction| Place { side: Some(side), ..place };
    let arrive = |place: Place| Step::mark(Relation::Arrive, place);
    let is_said = |input| {
        alt((
            place,
            side.map(|side| sided(Place::new(Kind::Any), side)),
            links.map(|links| Place { links, ..Place::new(Kind::Any) }),
        ))
        .parse(input)
    };
    let subject_first = (known_noun_phrase, lead_in(Be, is_said)).map(|(subject, said)| match said.kind {
        Kind::Any if said.ordinal.is_none() => vec![arrive(Place { side: said.side, links: said.links, ..subject })],
        _ => vec![Step::mark(Relation::Into, said), arrive(subject)],
    });
    let side_first = (side, many_m_n(0, 1, word(Subject)), lead_in(Be, place))
        .map(|(side, _, place)| vec![arrive(sided(place, side))]);
    let mut any = alt((subject_first, side_first, lead_in(Be, is_said).map(|place| vec![arrive(place)])));
    any.parse(input).and_then(|(rest, steps)| {
        // "It's raining" names no place.
        let is_strange = steps.iter().filter_map(Step::as_mark).any(|(_, place)| place.unknown_name().is_some());
        let has_article = input.0[..input.0.len() - rest.0.len()].iter().skip(1).any(|token| token.means(Definite));
        if is_strange && !has_article { Err(NO_MATCH) } else { Ok((rest, steps)) }
    })
}
