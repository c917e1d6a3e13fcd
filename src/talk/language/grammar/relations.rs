//! Clauses that relate the traveller to a place: "past the lift", "it is the last door".

use nom::Parser;
use nom::branch::alt;
use nom::combinator::{not, opt, peek, value, verify};
use nom::sequence::{preceded, terminated};

use super::combinators::{NO_MATCH, Parsed, any_of, boundary, lead_in, longest, maybe, no_pause, skip, word};
use super::directions::{hand, side};
use super::places::{known_noun_phrase, known_place, links, pair, place};
use crate::talk::language::crd::{Kind, Link, Place, Relation, Step, Travel};
use crate::talk::language::meaning::Meaning::{self, *};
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
        let is_guess =
            place.unknown_name().is_some() && !input.up_to(rest).iter().any(|token| token.means_any(&[Definite, Room]));
        if matches!(meaning, UpTo | From) && (!place.is_named() || place.unknown_name().is_some()) {
            return None;
        }
        let is_particle = relation == Relation::Along && matches!(place.kind, Kind::Door | Kind::Room | Kind::Any);
        (!(is_particle || is_guess && input.0[0].means(Aside))).then(|| with_second_landmark(relation, place, rest))
    });
    let marked = |relation: Relation, place: Place| vec![Step::mark(relation, place)];
    let here = || Place::new(Kind::Here);
    let crossed = |input| verify(place, |place| place.unknown_name().is_none()).parse(input);
    let corner = |input| verify(place, |place| place.kind == Kind::Corner).parse(input);
    let halfway = |place: Place| marked(Relation::Halfway, place);
    let corridor = |input| verify(place, Place::is_the_corridor).parse(input);
    let door = || Place::new(Kind::Door);
    let going_in = (any_of(&[Into, Through]), maybe(Here), alt((boundary, skip(peek(word(Go))))));
    let mut other = alt((
        preceded(word(Halfway), alt((lead_in(To, place), lead_in(Toward, place)))).map(halfway),
        preceded(word(Halfway), lead_in(Along, corridor)).map(|_| halfway(Place::new(Kind::End))),
        preceded(maybe(Halfway), lead_in(Between, pair)).map(|(first, second)| vec![between(first, second)]),
        lead_in(Across, crossed).map(|place| match place.kind {
            Kind::Corridor if place.is_plain() => marked(Relation::Into, door().with_link(Link::Opposite, here())),
            Kind::Room => vec![Step::Travel(Travel::Onward)],
            Kind::Named(_) => marked(Relation::Through, place),
            _ => marked(Relation::After, place),
        }),
        (lead_in(Round, corner), opt(preceded(no_pause, hand)))
            .map(|(corner, side)| marked(Relation::After, Place { side: corner.side.or(side), ..corner })),
        preceded((word(Into), no_pause), lead_in(SideLead, hand)).map(|side| marked(Relation::Into, door().on(side))),
        value(marked(Relation::OutOf, here()), (word(Leave), maybe(Here))),
        value(marked(Relation::Into, here()), going_in),
    ));
    longest(related.map(Ok).chain([other.parse(input)]))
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
    let arrive = |place: Place| Step::mark(Relation::Arrive, place);
    let is_said = |input| {
        let linked = links.map(|links| Place { links, ..Place::new(Kind::Any) });
        alt((place, side.map(|side| Place::new(Kind::Any).on(side)), linked)).parse(input)
    };
    let subject_first = (known_noun_phrase, lead_in(Be, is_said)).map(|(subject, said)| match said.kind {
        Kind::Any if said.ordinal.is_none() => vec![arrive(Place { side: said.side, links: said.links, ..subject })],
        _ => vec![Step::mark(Relation::Into, said), arrive(subject)],
    });
    let side_first = (side, maybe(Subject), lead_in(Be, place)).map(|(side, _, place)| vec![arrive(place.on(side))]);
    let mut any = alt((subject_first, side_first, lead_in(Be, is_said).map(|place| vec![arrive(place)])));
    let (rest, steps) = any.parse(input)?;
    // "It's raining" names no place.
    let is_strange = steps.iter().filter_map(Step::as_mark).any(|(_, place)| place.unknown_name().is_some());
    let has_article = input.up_to(rest).iter().skip(1).any(|token| token.means(Definite));
    if is_strange && !has_article { Err(NO_MATCH) } else { Ok((rest, steps)) }
}
