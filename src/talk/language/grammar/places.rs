//! Attributed places: "the second door on the left after the lift".

use nom::branch::alt;
use nom::combinator::{not, opt, peek, value, verify};
use nom::multi::many_m_n;
use nom::sequence::{preceded, terminated};
use nom::{Input, Parser};

use super::amounts::{count, extent, ordinal};
use super::combinators::{NO_MATCH, Parsed, any_of, boundary, lead_in, maybe, no_pause, one_of, skip, word};
use super::directions::{direction, left_or_right, side};
use crate::base::Direction;
use crate::talk::language::crd::{Kind, Link, Ordinal, Place, QUARTER_GRAIN, SIDE_GRAIN};
use crate::talk::language::meaning::Meaning::{self, *};
use crate::talk::language::names::{Name, ONE_SLIP};
use crate::talk::language::tokens::{Token, Tokens};

const MOST_ATTRIBUTES: usize = 3;
const MOST_STRANGE_WORDS: usize = 4;

const KINDS: &[(Meaning, Kind)] = &[
    (Door, Kind::Door),
    (Room, Kind::Room),
    (RoomType, Kind::Room),
    (Corridor, Kind::Corridor),
    (Turning, Kind::Turning),
    (Junction, Kind::Junction),
    (Crossing, Kind::Crossing),
    (Tee, Kind::Tee),
    (Corner, Kind::Corner),
    (End, Kind::End),
    (DeadEnd, Kind::DeadEnd),
    (Wall, Kind::Wall),
    (One, Kind::Any),
];

/// A place with its side and its relations to others.
pub fn place(input: Tokens<'_>) -> Parsed<'_, Place> {
    let (mut rest, mut place) = noun_phrase(input)?;
    // "Past the lift straight ahead" and "the end to the left" go on to say what comes next.
    let is_counted = place.kind.has_a_side();
    let takes = |direction: &Direction| is_counted || direction.grain == SIDE_GRAIN;
    // "The third door along on the right".
    let particle = || verify(any_of(&[Along, Onward, Reach]), move |()| is_counted);
    for _ in 0..MOST_ATTRIBUTES {
        let after_particle = preceded((no_pause, particle(), no_pause), lead_in(SideLead, direction));
        let mut sided = alt((preceded(no_pause, verify(side, takes)), after_particle));
        if let (None, Ok((after, side))) = (place.side, sided.parse(rest)) {
            (rest, place.side) = (after, Some(side));
        } else if let Some((after, links)) =
            preceded(no_pause, links).parse(rest).ok().filter(|(_, links)| fits(&place, links))
        {
            rest = after;
            place.links.extend(links);
        }
    }
    // "The office after the lift" is any room, even where one is called "my office".
    let is_inexact_name = matches!(&place.kind, Kind::Named(name) if name.score() < ONE_SLIP);
    if is_inexact_name && !place.is_plain() && (maybe(Determiner), word(RoomType)).parse(input).is_ok() {
        place.kind = Kind::Room;
    }
    Ok((rest, place))
}

pub fn known_place(input: Tokens<'_>) -> Parsed<'_, Place> {
    preceded(peek(known_noun_phrase), place).parse(input)
}

/// Whether the links can describe such a place; others begin the next clause.
fn fits(place: &Place, links: &[(Link, Place)]) -> bool {
    let (link, other) = &links[0];
    let fits = match place.kind {
        Kind::Door | Kind::Room | Kind::Any => true,
        Kind::Corridor | Kind::Turning => *link != Link::Of && (!place.is_plain() || *link != Link::After),
        Kind::Junction | Kind::Crossing | Kind::Tee | Kind::Corner => other.kind != Kind::Here && *link != Link::Of,
        Kind::Named(_) => other.kind != Kind::Here && !matches!(link, Link::After | Link::Of),
        _ => false,
    };
    fits && place.links.is_empty()
}

pub fn links(input: Tokens<'_>) -> Parsed<'_, Vec<(Link, Place)>> {
    preceded(not(word(Through)), alt((preceded(word(Exactly), bare_links), bare_links))).parse(input)
}

fn bare_links(input: Tokens<'_>) -> Parsed<'_, Vec<(Link, Place)>> {
    let link = |meaning: Meaning, link: Link| lead_in(meaning, landmark).map(move |place| vec![(link, place)]);
    let ternary = (alt((lead_in(SideLead, direction), direction)), word(Of), verify(noun_phrase, Place::is_named));
    let here = |link: Link| vec![(link, Place::new(Kind::Here))];
    alt((
        lead_in(Between, pair).map(|(first, second)| vec![(Link::Between, first), (Link::And, second)]),
        verify(link(Opposite, Link::Opposite), |links: &Vec<(Link, Place)>| links[0].1.kind != Kind::Corridor),
        value(here(Link::Opposite), (not(word(Front)), word(Opposite))),
        link(After, Link::After),
        link(Before, Link::Before),
        link(Beside, Link::Beside),
        verify(ternary, |(direction, ..)| direction.grain != QUARTER_GRAIN)
            .map(|(direction, _, place)| vec![(Link::Direction(direction), place)]),
        preceded(word(Of), verify(known_noun_phrase, Place::is_named)).map(|place| vec![(Link::Of, place)]),
        value(here(Link::Beside), (word(Beside), boundary)),
    ))
    .parse(input)
}

pub fn pair(input: Tokens<'_>) -> Parsed<'_, (Place, Place)> {
    (terminated(noun_phrase, word(And)), noun_phrase).parse(input)
}

/// A place that another is described by.
fn landmark(input: Tokens<'_>) -> Parsed<'_, Place> {
    alt((noun_phrase, value(Place::new(Kind::Here), any_of(&[Here, It])))).parse(input)
}

/// A place without what follows its noun. Strange words in it are taken for a name that the building lacks.
pub fn noun_phrase(input: Tokens<'_>) -> Parsed<'_, Place> {
    let (known, strange) = (known_noun_phrase(input), preceded(maybe(Determiner), strange_name).parse(input));
    match (known, strange) {
        // "The pool room" is not "the pool", and "room 15" is not "the room".
        (Ok(known), Ok(strange)) if strange.0.0.len() < known.0.0.len() && !known.1.is_named() => Ok(strange),
        (known, strange) => known.or(strange),
    }
}

pub fn known_noun_phrase(input: Tokens<'_>) -> Parsed<'_, Place> {
    let after_determiner = word(Determiner)(input).into_iter().flat_map(|(rest, _)| [named(rest), described(rest)]);
    let readings = [named(input), counted(input), described(input)].into_iter().chain(after_determiner).flatten();
    let readings: Vec<(Tokens, Place)> = readings.collect();
    let precedence = |(rest, place): &&(Tokens, Place)| (rest.0.len(), place.kind != Kind::Corridor, !place.is_named());
    let (rest, place) = readings.iter().min_by_key(precedence).cloned().ok_or(NO_MATCH)?;
    let called = readings.into_iter().find_map(|(after, other)| match other.kind {
        Kind::Named(name) if after.0.len() == rest.0.len() && name.score() >= 1.0 => Some(name),
        _ => None,
    });
    Ok((rest, Place { called: called.filter(|_| place.is_the_corridor()), ..place }))
}

fn named(input: Tokens<'_>) -> Parsed<'_, Place> {
    let (length, name) = input.0.first().and_then(|token| token.name.clone()).ok_or(NO_MATCH)?;
    let suffix = one_of(&[(Room, Kind::Room), (Area, Kind::Room), (Door, Kind::Door)]);
    let (rest, suffix) = opt(preceded(no_pause, suffix)).parse(input.take_from(length))?;
    let place = Place::new(Kind::Named(name));
    Ok((rest, if suffix == Some(Kind::Door) { Place::new(Kind::Door).with_link(Link::Of, place) } else { place }))
}

fn kind(input: Tokens<'_>) -> Parsed<'_, Kind> {
    let (rest, kind) = one_of(KINDS)(input)?;
    let whole = || (word(Of), maybe(Determiner), many_m_n(0, 2, word(Plain)), any_of(&[Corridor, Room, It]));
    let takes_whole = matches!(kind, Kind::End | Kind::DeadEnd | Kind::Corner);
    Ok((if takes_whole { opt(whole()).parse(rest)?.0 } else { rest }, kind))
}

/// "Second left-hand door", "next left", "last", "nearest toilet".
fn described(input: Tokens<'_>) -> Parsed<'_, Place> {
    let head = |input| {
        let after_plain = preceded(many_m_n(1, 2, word(Plain)), alt((named, kind.map(Place::new))));
        // "The second office" counts rooms, even where one is called an office.
        let counted = preceded(peek(any_of(&[RoomType, Corridor])), kind.map(Place::new));
        alt((counted, named, kind.map(Place::new), after_plain)).parse(input)
    };
    // "The end door" is the last one, but "the end, turn left" is the end.
    let is_the_end = (word(End), not((no_pause, any_of(&[Door, Room, One]))));
    let (rest, ordinal) = opt(preceded(not(is_the_end), ordinal)).parse(input)?;
    let is_verb = (word(Turn), alt((skip(left_or_right), skip(word(AboutTurn)))));
    not(verify(is_verb, |_| ordinal.is_none())).parse(rest)?;
    // "The front door" is a name.
    let sided = (
        terminated(verify(direction, |direction| direction.grain != QUARTER_GRAIN), no_pause),
        verify(head, |place| place.kind != Kind::Wall),
    );
    if let Ok((rest, (side, place))) =
        alt((head.map(|place| (None, place)), sided.map(|(side, place)| (Some(side), place)))).parse(rest)
    {
        let (rest, number) = opt(preceded(word(NumberSign), count)).parse(rest)?;
        let is_way = matches!(place.kind, Kind::Door | Kind::Turning | Kind::Corridor) && side.is_none();
        // "Second door left".
        let mut clipped =
            opt(verify(terminated(preceded(no_pause, left_or_right), boundary), |_| is_way && ordinal.is_some()));
        let (rest, clipped) = clipped.parse(rest)?;
        return Ok((rest, Place { ordinal: ordinal.or(number.map(Ordinal::Nth)), side: side.or(clipped), ..place }));
    }
    let ordinal = Some(ordinal.ok_or(NO_MATCH)?);
    let turning =
        preceded(no_pause, left_or_right).map(|side| Place { ordinal, side: Some(side), ..Place::new(Kind::Turning) });
    let is_unsaid = alt((skip(side), skip(any_of(&[Correction, After])), boundary));
    alt((turning, peek(is_unsaid).map(|()| Place { ordinal, ..Place::new(Kind::Any) }))).parse(rest)
}

/// "Two doors down", "the first two doors".
fn counted(input: Tokens<'_>) -> Parsed<'_, Place> {
    let onward = opt((no_pause, not(side), not(word(After)), any_of(&[Along, Onward]), not(word(Determiner))));
    let first = opt((maybe(Definite), verify(ordinal, |ordinal| *ordinal == Ordinal::Nth(1))));
    let (rest, (_, count, _, kind, _)) =
        (first, count, maybe(OrSo), verify(kind, |kind| *kind != Kind::Any), onward).parse(input)?;
    Ok((rest, Place { ordinal: Some(Ordinal::Nth(count)), ..Place::new(kind) }))
}

fn strange_name(input: Tokens<'_>) -> Parsed<'_, Place> {
    let may_be_name =
        |token: &Token| token.phrases.iter().all(|phrase| phrase.length > 1 || matches!(phrase.meaning, Plain | Label));
    let in_clause = |&(at, token): &(usize, &Token)| at == 0 || !token.after_pause;
    let strange = input
        .0
        .iter()
        .enumerate()
        .take(MOST_STRANGE_WORDS)
        .take_while(in_clause)
        .take_while(|(_, token)| may_be_name(token))
        .count();
    let noun = opt(preceded(no_pause, any_of(&[Room, RoomType, Area, Door, Corridor])));
    let (rest, (noun, number)) =
        (noun, opt(preceded((no_pause, not(extent), maybe(NumberSign)), count))).parse(input.take_from(strange))?;
    let has_strange_word = input.0[..strange].iter().any(|token| token.is_strange);
    if !(has_strange_word || strange == 0 && noun.is_some() && number.is_some() && input.0[0].means(Room)) {
        return Err(NO_MATCH);
    }
    let words: Vec<&str> = input.up_to(rest).iter().map(|token| token.text.as_str()).collect();
    Ok((rest, Place::new(Kind::Named(Name { said: words.join(" "), meant: Vec::new() }))))
}
