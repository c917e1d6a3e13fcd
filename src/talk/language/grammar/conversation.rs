//! Utterances that are taken whole or not at all: answers, corrections, teaching and questions.

use nom::branch::alt;
use nom::combinator::{eof, opt, value, verify};
use nom::multi::many_m_n;
use nom::sequence::{preceded, terminated};
use nom::{Input, Parser};

use super::amounts::ordinal;
use super::combinators::{NO_MATCH, Parsed, any_of, lead_in, longest, maybe, one_of, skip, word};
use super::directions::{direction, hand, side};
use super::places::{noun_phrase, place};
use crate::base::Direction;
use crate::talk::language::command::Command;
use crate::talk::language::conversation::{Location, Pick, Teaching, Which};
use crate::talk::language::crd::{Kind, Ordinal};
use crate::talk::language::meaning::Meaning::*;
use crate::talk::language::names::{Name, SYNONYM};
use crate::talk::language::tokens::{Token, Tokens};

const LONGEST_NAME: usize = 5;
/// As in "okay, and now this is the kitchen".
const MOST_OPENINGS: usize = 3;

fn whole<'a, T>(parser: impl Parser<Tokens<'a>, Output = T, Error = ()>, input: Tokens<'a>) -> Option<T> {
    terminated(parser, eof).parse(input).ok().map(|(_, found)| found)
}

/// Known to the building or not.
fn name(input: Tokens<'_>) -> Parsed<'_, Name> {
    let (rest, place) = noun_phrase(input)?;
    if let Kind::Named(name) = place.kind { Ok((rest, name)) } else { Err(NO_MATCH) }
}

pub fn command(tokens: &[Token]) -> Option<Command> {
    let input = Tokens(tokens);
    let opened = |input: &_| Some(any_of(&[Remember, Lead, And]).parse(*input).ok()?.0);
    std::iter::successors(Some(input), opened).take(MOST_OPENINGS + 1).find_map(|input| {
        let how_far = terminated(lead_in(HowFar, place), maybe(Be)).map(|place| Command::HowFar(Some(place)));
        let known = verify(lead_in(WeAreIn, name), |name| name.score() >= SYNONYM);
        whole(lead_in(Forget, name).map(Command::Forget), input)
            .or_else(|| whole(how_far, input))
            .or_else(|| whole(known.map(Command::WeAreIn), input))
            .or_else(|| teaching(input).map(Command::Teach))
    })
}

fn teaching(input: Tokens<'_>) -> Option<Teaching> {
    let openings = [(ThisRoomIs, Location::ThisRoom), (ThisIs, Location::Here)];
    let named_here = openings.into_iter().find_map(|(opening, location)| {
        let (rest, (_, is_announced)) = (word(opening), maybe(Called)).parse(input).ok()?;
        Some(Teaching { name: new_name(rest.0, is_announced || input.0[0].means(Called))?, location })
    });
    let side_first = || {
        let (rest, (side, _)) = (side, word(Be)).parse(input).ok()?;
        Some(Teaching { name: new_name(rest.0, false)?, location: Location::Side(side) })
    };
    let name_first = |length: usize| {
        let (rest, subject) = input.take_split(length);
        let location = whole(lead_in(Be, location), rest)?;
        Some(Teaching { name: new_name(subject.0, false)?, location })
    };
    named_here.or_else(side_first).or_else(|| (1..input.0.len().min(LONGEST_NAME + 2)).find_map(name_first))
}

fn location(input: Tokens<'_>) -> Parsed<'_, Location> {
    let of_another = alt((
        terminated(alt((lead_in(SideLead, direction), direction)), word(Of)).map(Some),
        value(Some(Direction::FRONT), word(InFrontOf)),
        value(None, word(Beside)),
    ));
    longest([
        (of_another, name).map(|(direction, other)| Location::Relative(direction, other)).parse(input),
        terminated(side, opt((word(Of), word(Here)))).map(Location::Side).parse(input),
    ])
}

/// All of `tokens` as a name. "This is lovely" and "this is the end" hold none.
fn new_name(tokens: &[Token], is_announced: bool) -> Option<String> {
    let (first, last) = (tokens.first()?, tokens.last()?);
    let has_article = first.means_any(&[Definite, Article]);
    let words = &tokens[usize::from(has_article)..];
    let is_a_room = |token: &Token| token.means_any(&[Room, RoomType]);
    let is_a_name = is_announced || first.means(Determiner) || is_a_room(first) || is_a_room(last);
    let is_own_word = |token: &Token| token.is_strange || token.name.is_some() || token.means_any(&[RoomType, Number]);
    let is_owned = !has_article && first.means(Determiner) && last.means(Room);
    // "The front door" and "the entrance hall" are made of route words alone.
    let is_compound = matches!(words, [which, what]
        if which.means_any(&[Front, Rear, Door]) && (what.means_any(&[Door, Corridor])));
    let is_grammar = |token: &Token| {
        let is_single = |meaning| token.phrase(meaning).is_some_and(|phrase| phrase.length == 1);
        [Halt, Negation, Left, Right, Then, Subject, Be, Chatter, NotNow, To, Into, At, Nth, Last, Other]
            .into_iter()
            .any(is_single)
    };
    let is_one_phrase = words.len() <= LONGEST_NAME && !words.iter().skip(1).any(|token| token.after_pause);
    (is_a_name
        && is_one_phrase
        && (is_owned || is_compound || is_announced && last.means(Corridor) || words.iter().any(is_own_word))
        && !words.iter().any(is_grammar))
    .then(|| words.iter().map(|token| token.as_said.as_str()).collect::<Vec<_>>().join(" "))
}

pub fn pick(tokens: &[Token]) -> Option<Pick> {
    let objection =
        many_m_n(0, MOST_OPENINGS, alt((any_of(&[Objection, No, Correction]), skip((word(Yes), word(But))))));
    let verb = opt(any_of(&[Go, Take, Turn, Be, Want]));
    let (rest, (objections, ..)) = (objection, maybe(Subject), verb).parse(Tokens(tokens)).ok()?;
    // Whether it is only "one".
    let noun = |input| {
        opt(alt((value(true, word(One)), value(false, any_of(&[Door, Room, Corridor, Turning, Junction])))))
            .parse(input)
    };
    let than =
        |input| opt(alt((name.map(Some), value(None, any_of(&[It, ThisOne]))))).map(Option::flatten).parse(input);
    let before_noun = alt((
        one_of(&[
            (OtherSide, Which::OtherSide),
            (Later, Which::Later(None)),
            (Earlier, Which::Earlier(None)),
            (Other, Which::Other),
        ]),
        verify(ordinal, |ordinal| *ordinal != Ordinal::Nearest).map(Which::Counted),
        hand.map(Which::Side),
    ));
    let after_noun = alt((
        value(Which::OtherSide, word(OtherSide)),
        terminated(side, eof).map(Which::Side),
        preceded(word(After), than).map(Which::Later),
        preceded(word(Before), than).map(Which::Earlier),
        one_of(&[(Later, Which::Later(None)), (Earlier, Which::Earlier(None))]),
        alt((side, hand)).map(Which::Side),
        value(Which::Side(Direction::FRONT), word(Onward)),
    ));
    let counted_on =
        (maybe(Determiner), ordinal, noun, hand).map(|(_, ordinal, _, side)| Which::CountedOn(ordinal, side));
    let (which, noun) = whole((maybe(Determiner), before_noun, noun).map(|(_, which, noun)| (which, noun)), rest)
        .or_else(|| whole((maybe(Determiner), noun, after_noun).map(|(_, noun, which)| (which, noun)), rest))
        .or_else(|| whole(counted_on, rest).map(|which| (which, Some(false))).filter(|_| !objections.is_empty()))
        .or_else(|| whole(preceded(maybe(To), name).map(|name| (Which::Named(name), Some(false))), rest))?;
    let is_elliptic = noun.unwrap_or(!matches!(which, Which::Side(_)));
    Some(Pick { which, contradicts: !objections.is_empty(), is_elliptic })
}
