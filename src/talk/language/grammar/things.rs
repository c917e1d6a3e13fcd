//! What a description goes by: landmarks, corridors by their look, and the shapes of places.

use nom::branch::alt;
use nom::combinator::{not, opt, value, verify};
use nom::multi::many_m_n;
use nom::sequence::{preceded, terminated};
use nom::{Input, Parser};

use super::amounts::ordinal;
use super::combinators::{NO_MATCH, Parsed, any_of, longest, maybe, no_pause, one_of, word};
use crate::talk::language::actions::{Length, Thing};
use crate::talk::language::crd::{Kind, Ordinal};
use crate::talk::language::meaning::Meaning::{self, *};
use crate::talk::language::names::{Name, PLAUSIBLE, SYNONYM};
use crate::talk::language::tokens::{Token, Tokens};

/// "The second blue tiled hall", "the black easel", "a dead end".
pub fn thing(input: Tokens<'_>) -> Parsed<'_, (Thing, Option<Ordinal>)> {
    let head =
        |input| longest([landmark(input), corridor(input), shape(input), one_of(&[(Empty, Thing::Nothing)])(input)]);
    let unsaid = value(Thing::Shape(Kind::Junction), opt(any_of(&[One, Block])));
    let is_counted = (not(word(End)), maybe(Roughly));
    let counted = (preceded(is_counted, ordinal), alt((preceded(no_pause, head), unsaid)));
    let mut led = preceded(
        word(Determiner),
        alt((counted.map(|(ordinal, thing)| (thing, Some(ordinal))), head.map(|thing| (thing, None)))),
    );
    let mut bare = (opt(terminated(preceded(not(word(End)), ordinal), no_pause)), head);
    longest([led.parse(input), bare.parse(input).map(|(rest, (ordinal, thing))| (rest, (thing, ordinal)))])
}

/// A word of the lexicon is no misspelt name: "block" is not "black".
fn is_a_guess(token: &Token, name: &Name) -> bool {
    name.score() < SYNONYM && token.extra_phrases.iter().any(|phrase| phrase.length == 1)
}

fn look(input: Tokens<'_>) -> Parsed<'_, Name> {
    let token = input.0.first().ok_or(NO_MATCH)?;
    let (length, look) = token.look.as_ref().ok_or(NO_MATCH)?;
    let is_rather_a_name = token.name_score() > look.score() || is_a_guess(token, look);
    if is_rather_a_name { Err(NO_MATCH) } else { Ok((input.take_from(*length), look.clone())) }
}

/// A colour before a landmark's name is the landmark's own.
fn landmark(input: Tokens<'_>) -> Parsed<'_, Thing> {
    let named = |input: Tokens<'_>| {
        let (length, name) = input.0.first()?.name.as_ref().filter(|(_, name)| name.score() > PLAUSIBLE)?;
        let is_rather_a_look = input.0[0].look.as_ref().is_some_and(|(_, look)| look.score() > name.score());
        (!is_rather_a_look && !is_a_guess(&input.0[0], name)).then(|| (*length, Thing::Landmark(name.clone())))
    };
    let coloured = terminated(look, no_pause).parse(input).map_or(input, |(rest, _)| rest);
    let found = [input, coloured].into_iter().find_map(|input| Some((input, named(input)?)));
    found.map(|(input, (length, thing))| (input.take_from(length), thing)).ok_or(NO_MATCH)
}

fn length(input: Tokens<'_>) -> Parsed<'_, Length> {
    let part = opt((no_pause, any_of(&[Portion, End]), maybe(Of), maybe(Determiner)));
    terminated(one_of(&[(Longer, Length::Longer), (Shorter, Length::Shorter)]), part).parse(input)
}

/// "Longer end of the brick hall", "pink flowered carpet", "side alley".
fn corridor(input: Tokens<'_>) -> Parsed<'_, Thing> {
    let surfaces = || many_m_n(0, 3, preceded(no_pause, word(Surface)));
    let further = preceded((no_pause, not(landmark)), terminated(look, surfaces()));
    let looks =
        (terminated(look, surfaces()), many_m_n(0, 3, further)).map(|(first, rest)| [vec![first], rest].concat());
    let plain = many_m_n(0, 2, (not(look), word(Plain)));
    let (rest, (length, _, looks)) = (opt(length), plain, opt(looks)).parse(input)?;
    let (rest, has_noun) = match looks {
        Some(_) => (opt((no_pause, any_of(&[Corridor, Area]))).parse(rest)?.0, true),
        None => maybe(Corridor)(rest)?,
    };
    let is_said = has_noun || length.is_some();
    if is_said { Ok((rest, Thing::Corridor(looks.unwrap_or_default(), length))) } else { Err(NO_MATCH) }
}

fn shape(input: Tokens<'_>) -> Parsed<'_, Thing> {
    const SHAPES: &[(Meaning, Kind)] = &[
        (Junction, Kind::Junction),
        (Crossing, Kind::Crossing),
        (Tee, Kind::Tee),
        (OnlyLeftOrRight, Kind::Tee),
        (Corner, Kind::Corner),
        (End, Kind::End),
        (WayEnds, Kind::End),
        (DeadEnd, Kind::DeadEnd),
        (Wall, Kind::Wall),
        (Door, Kind::Door),
    ];
    let whole = opt((no_pause, word(Of), maybe(Determiner), word(Corridor)));
    let kind = verify(one_of(SHAPES), |_| !input.0[0].means(Idle));
    terminated(kind, whole).map(Thing::Shape).parse(input)
}
