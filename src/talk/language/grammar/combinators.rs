//! The smallest parsers of tokens, and the ways to combine them.

use nom::combinator::opt;
use nom::{IResult, Input, Parser};

use crate::talk::language::meaning::Meaning;
use crate::talk::language::tokens::{Token, Tokens};

pub type Parsed<'a, T> = IResult<Tokens<'a>, T, ()>;

pub const NO_MATCH: nom::Err<()> = nom::Err::Error(());

pub fn any_word(input: Tokens<'_>) -> Parsed<'_, &Token> {
    input.0.split_first().map(|(token, rest)| (Tokens(rest), token)).ok_or(NO_MATCH)
}

/// The longest phrase with a meaning; gives its value.
pub fn word<'a>(meaning: Meaning) -> impl Fn(Tokens<'a>) -> Parsed<'a, f64> + Copy {
    move |input| {
        let phrase = input.0.first().and_then(|token| token.phrase(meaning)).ok_or(NO_MATCH)?;
        Ok((input.take_from(phrase.length), phrase.value))
    }
}

/// Whether a phrase with a meaning comes next; takes it if so.
pub fn maybe<'a>(meaning: Meaning) -> impl Fn(Tokens<'a>) -> Parsed<'a, bool> + Copy {
    move |input| opt(word(meaning)).map(|found| found.is_some()).parse(input)
}

/// A phrase with a meaning and then `rest`. Where the longest phrase leaves no `rest`, shorter ones are tried.
pub fn lead_in<'a, T>(
    meaning: Meaning,
    rest: impl Fn(Tokens<'a>) -> Parsed<'a, T> + Copy,
) -> impl Fn(Tokens<'a>) -> Parsed<'a, T> + Copy {
    move |input| {
        let phrases = input.0.first().into_iter().flat_map(|token| token.phrases_for(meaning));
        longest(phrases.map(|phrase| rest(input.take_from(phrase.length))))
    }
}

/// What the longest phrase among several meanings stands for.
pub fn one_of<'a, T: Clone>(choices: &'static [(Meaning, T)]) -> impl Fn(Tokens<'a>) -> Parsed<'a, T> + Copy {
    move |input| longest(choices.iter().map(|(meaning, value)| Ok((word(*meaning)(input)?.0, value.clone()))))
}

pub fn any_of<'a>(meanings: &'static [Meaning]) -> impl Fn(Tokens<'a>) -> Parsed<'a, ()> + Copy {
    move |input| longest(meanings.iter().map(|&meaning| skip(word(meaning)).parse(input)))
}

pub fn skip<'a>(parser: impl Parser<Tokens<'a>, Error = ()>) -> impl Parser<Tokens<'a>, Output = (), Error = ()> {
    parser.map(drop)
}

/// Each piece with the tokens that it was made of. A word that begins none is `skipped`.
pub fn cut_up<T: Clone>(tokens: &[Token], piece: fn(Tokens<'_>) -> Parsed<'_, T>, skipped: T) -> Vec<(T, &[Token])> {
    let (mut pieces, mut input) = (Vec::new(), Tokens(tokens));
    while !input.0.is_empty() {
        let (rest, found) = piece(input).unwrap_or((input.take_from(1), skipped.clone()));
        pieces.push((found, input.up_to(rest)));
        input = rest;
    }
    pieces
}

/// The parse that takes the most words; of equals, the first.
pub fn longest<'a, T>(parses: impl IntoIterator<Item = Parsed<'a, T>>) -> Parsed<'a, T> {
    parses.into_iter().flatten().min_by_key(|(rest, _)| rest.0.len()).ok_or(NO_MATCH)
}

/// Succeeds, taking nothing, where the speaker went straight on.
pub fn no_pause(input: Tokens<'_>) -> Parsed<'_, ()> {
    input.0.first().filter(|token| !token.after_pause).map(|_| (input, ())).ok_or(NO_MATCH)
}

/// Succeeds, taking nothing, where a clause can end.
pub fn boundary(input: Tokens<'_>) -> Parsed<'_, ()> {
    let ends = input.0.first().is_none_or(|token| token.after_pause || token.means(Meaning::Then));
    if ends { Ok((input, ())) } else { Err(NO_MATCH) }
}
