//! Directions at the grains of 2, 4, 8 and 12, and turns.

use std::f64::consts::PI;

use nom::Parser;
use nom::branch::alt;
use nom::combinator::{not, opt, peek, value, verify};
use nom::sequence::{preceded, terminated};

use super::amounts::{angle, count, extent};
use super::combinators::{Parsed, lead_in, maybe, no_pause, one_of, word};
use crate::base::Direction;
use crate::talk::language::crd::{CLOCK_GRAIN, DEGREE_GRAIN, EIGHTH_GRAIN, SIDE_GRAIN};
use crate::talk::language::meaning::Meaning::*;
use crate::talk::language::tokens::Tokens;

pub fn left_or_right(input: Tokens<'_>) -> Parsed<'_, Direction> {
    one_of(&[(Left, Direction::LEFT), (Right, Direction::RIGHT)])(input)
}

fn front_or_back(input: Tokens<'_>) -> Parsed<'_, Direction> {
    one_of(&[(Front, Direction::FRONT), (Rear, Direction::BACK)])(input)
}

fn diagonal(along: Direction, side: Direction) -> Direction {
    Direction { angle: side.angle.signum() * (along.angle + PI / 2.0) / 2.0, grain: EIGHTH_GRAIN }
}

fn clock(input: Tokens<'_>) -> Parsed<'_, Direction> {
    terminated(verify(count, |hour| *hour <= CLOCK_GRAIN), word(Clock)).map(Direction::clock).parse(input)
}

/// "Left", "on my right-hand side".
pub fn hand(input: Tokens<'_>) -> Parsed<'_, Direction> {
    terminated(alt((lead_in(SideLead, left_or_right), left_or_right)), maybe(Side)).parse(input)
}

/// Any direction, without its lead-in.
pub fn direction(input: Tokens<'_>) -> Parsed<'_, Direction> {
    let eighth = (front_or_back, no_pause, maybe(And), hand).map(|(along, (), _, side)| diagonal(along, side));
    alt((clock, eighth, terminated(left_or_right, maybe(Side)), front_or_back)).parse(input)
}

/// Where a place lies: "on the left", "straight ahead", "at two o'clock".
pub fn side(input: Tokens<'_>) -> Parsed<'_, Direction> {
    let unled = verify(direction, |direction| direction.grain > SIDE_GRAIN);
    let ahead = value(Direction::FRONT, word(Front));
    alt((lead_in(SideLead, direction), lead_in(At, clock), preceded(maybe(Exactly), unled), ahead)).parse(input)
}

/// What follows "turn".
pub fn turning(input: Tokens<'_>) -> Parsed<'_, Direction> {
    let exact = |angle: f64, side: Direction| Direction { angle: angle * side.angle.signum(), grain: DEGREE_GRAIN };
    let half_turn = || verify(angle, |angle| (angle - PI).abs() < 1e-6);
    alt((
        (maybe(AboutTurn), angle, hand).map(move |(_, angle, side)| exact(angle, side)),
        (hand, angle).map(move |(side, angle)| exact(angle, side)),
        // "It's two o'clock" tells the time.
        preceded(
            (not(word(Be)), maybe(Round), maybe(To), maybe(At), maybe(Toward), maybe(Turn), maybe(Determiner)),
            clock,
        ),
        preceded((maybe(AboutTurn), word(Slightly)), hand).map(|side| diagonal(Direction::FRONT, side)),
        terminated(hand, (no_pause, not(extent), word(Slightly))).map(|side| diagonal(Direction::FRONT, side)),
        value(Direction::BACK, (word(AboutTurn), maybe(Lead), half_turn())),
        value(Direction::BACK, (maybe(Lead), half_turn(), maybe(AboutTurn))),
        value(Direction::BACK, (peek(word(Exactly)), word(AboutTurn), not((no_pause, word(Determiner))))),
        // "Round to the left" is a turn to the left.
        preceded(opt((word(Round), no_pause)), alt((preceded(word(Sharply), hand), hand))),
        verify(direction, |direction| direction.grain == EIGHTH_GRAIN),
        value(Direction::BACK, word(AboutTurn)),
    ))
    .parse(input)
}
