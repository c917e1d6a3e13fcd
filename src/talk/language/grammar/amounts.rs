//! Numbers, ordinals, distances, times and angles.

use nom::Parser;
use nom::branch::alt;
use nom::combinator::{opt, value, verify};
use nom::multi::many_m_n;
use nom::sequence::{delimited, preceded, terminated};

use super::combinators::{Parsed, maybe, no_pause, one_of, word};
use crate::talk::language::crd::{Ordinal, Travel};
use crate::talk::language::meaning::Meaning::{self, *};
use crate::talk::language::tokens::Tokens;

/// These are angles even without their unit.
const WELL_KNOWN_DEGREES: [f64; 3] = [45.0, 90.0, 180.0];

fn number_in<'a>(low: f64, high: f64) -> impl Parser<Tokens<'a>, Output = f64, Error = ()> {
    verify(word(Number), move |number| (low..=high).contains(number))
}

fn below_a_hundred(input: Tokens<'_>) -> Parsed<'_, f64> {
    let tens = verify(number_in(20.0, 90.0), |tens| tens % 10.0 == 0.0);
    alt(((tens, no_pause, number_in(1.0, 9.0)).map(|(tens, (), units)| tens + units), number_in(0.0, 99.0)))
        .parse(input)
}

pub fn number(input: Tokens<'_>) -> Parsed<'_, f64> {
    let times = alt((number_in(1.0, 9.0), value(1.0, word(Article))));
    let hundreds = (opt(times), number_in(100.0, 100.0), opt(preceded(maybe(And), below_a_hundred)))
        .map(|(times, hundred, rest)| times.unwrap_or(1.0) * hundred + rest.unwrap_or(0.0));
    // "One eighty".
    let clipped = (number_in(1.0, 3.0), no_pause, verify(below_a_hundred, |&rest| rest >= 20.0))
        .map(|(hundreds, (), rest)| hundreds * 100.0 + rest);
    let tenths = opt(preceded(word(Point), number_in(0.0, 9.0)));
    (alt((hundreds, clipped, below_a_hundred, word(Number))), tenths)
        .map(|(whole, tenths)| whole + tenths.unwrap_or(0.0) / 10.0)
        .parse(input)
}

/// A whole number from 1 up.
pub fn count(input: Tokens<'_>) -> Parsed<'_, u32> {
    verify(number, |number| number.fract() == 0.0 && *number >= 1.0).map(|number| number as u32).parse(input)
}

pub fn ordinal(input: Tokens<'_>) -> Parsed<'_, Ordinal> {
    const WORDS: &[(Meaning, Ordinal)] = &[
        (LastButOne, Ordinal::FromEnd(2)),
        (Last, Ordinal::FromEnd(1)),
        (Next, Ordinal::Nth(1)),
        (Nearest, Ordinal::Nearest),
    ];
    let compound = (number_in(20.0, 90.0), word(Nth)).map(|(tens, units)| (tens + units) as u32);
    let plain = word(Nth).map(|nth| nth as u32);
    alt((one_of(WORDS), alt((terminated(count, word(OrdinalSuffix)), compound, plain)).map(Ordinal::Nth))).parse(input)
}

/// A distance or a time to travel.
pub fn extent(input: Tokens<'_>) -> Parsed<'_, Travel> {
    let half = || maybe(AndAHalf).map(|has_half| if has_half { 0.5 } else { 0.0 });
    let amount = alt((word(Amount), value(0.5, word(Half)), (number, half()).map(|(whole, half)| whole + half)));
    let unit = alt((word(Length).map(Travel::Metres), word(Duration).map(Travel::Seconds)));
    // "A second" begins "a second door", so a lone article measures only lengths.
    let single = (value(1.0, word(Article)), word(Length).map(Travel::Metres));
    let measured =
        (alt(((terminated(amount, maybe(OrSo)), unit), single)), half()).map(|((amount, unit), half)| match unit {
            Travel::Seconds(seconds) => Travel::Seconds(seconds * (amount + half)),
            Travel::Metres(metres) => Travel::Metres(metres * (amount + half)),
            other => other,
        });
    delimited(many_m_n(0, 2, word(Roughly)), measured, maybe(OrSo)).parse(input)
}

/// In radians, without a sign.
pub fn angle(input: Tokens<'_>) -> Parsed<'_, f64> {
    let degrees = verify(terminated(number, word(Degrees)), |degrees| *degrees <= 360.0);
    let well_known = verify(number, |degrees| WELL_KNOWN_DEGREES.contains(degrees));
    let amount = alt((degrees, well_known, value(90.0, word(QuarterTurn))));
    preceded(many_m_n(0, 2, word(Roughly)), amount).map(f64::to_radians).parse(input)
}
