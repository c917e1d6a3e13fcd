//! Cuts a description into cues: verbs, prepositions, sides, counts and things, in whatever order they come.

use nom::Parser;
use nom::branch::alt;
use nom::combinator::{not, opt, peek, value, verify};
use nom::multi::many_m_n;
use nom::sequence::{preceded, terminated};

use super::amounts::count;
use super::clauses::{Clause, literal};
use super::combinators::{
    NO_MATCH, Parsed, any_of, any_word, boundary, cut_up, lead_in, longest, maybe, no_pause, one_of, skip, word,
};
use super::directions::{left_or_right, turning};
use super::things::thing;
use crate::base::Direction;
use crate::talk::language::actions::{Role, Thing};
use crate::talk::language::crd::{Kind, Ordinal, QUARTER_GRAIN, Relation, Step, Travel};
use crate::talk::language::meaning::Meaning::{self, *};
use crate::talk::language::names::PLAUSIBLE;
use crate::talk::language::tokens::{Token, Tokens};

#[derive(Clone, Debug, PartialEq)]
pub enum Cue {
    Go,
    Onward,
    /// "Take", "follow": a corridor comes next.
    Follow,
    Seek,
    Turn(Option<Direction>),
    /// "Take a left": a turn, and on from there.
    Veer(Direction),
    /// "The second left".
    Turning(Ordinal, Direction),
    Face,
    BackTo,
    SoThat,
    Halt,
    Be,
    See,
    /// "You will come to".
    Reach,
    To,
    Until,
    At,
    /// "When you reach".
    Arriving,
    In,
    /// "Where", "containing": more about the same place.
    With,
    After,
    Before,
    Role(Role),
    /// "Left", with no verb.
    Direction(Direction),
    Sides(Vec<Direction>),
    Blocks(u32),
    /// A number with no unit.
    Count(u32),
    AllTheWay,
    Almost,
    Thing(Thing, Option<Ordinal>),
    It,
    /// The speaker means the end of the route.
    Goal,
    If,
    TooFar,
    Negation,
    Correction,
    Or,
    And,
    Then,
    Literal(Vec<Step>),
    /// Talk of another person or time.
    Doubt,
    /// What could be done somewhere, which is not to be done.
    Choice(Option<Direction>),
    Passing,
    Winding,
    Idle,
    /// An article and words that name nothing here.
    Unknown,
    Skipped,
}

/// Each cue with the tokens that it was made of. At each word the longest wins, and on a tie the first below.
pub fn cues(tokens: &[Token]) -> Vec<(Cue, &[Token])> {
    fn cue(input: Tokens<'_>) -> Parsed<'_, Cue> {
        longest(
            [word_for_word, turn, label, blocks, sides, mention, keyword, idle, unknown].map(|parser| parser(input)),
        )
    }
    cut_up(tokens, cue, Cue::Skipped)
}

/// Doors, rooms and metres are left to the grammar of clauses.
fn word_for_word(input: Tokens<'_>) -> Parsed<'_, Cue> {
    let (rest, steps) = match literal(input)? {
        (rest, Clause::Steps(steps)) => (rest, steps),
        (rest, Clause::Bare(place)) if place.ordinal.is_some() => (rest, vec![Step::mark(Relation::Into, place)]),
        _ => return Err(NO_MATCH),
    };
    let is_exact = |step: &Step| match step {
        Step::Travel(Travel::Mark(Relation::OutOf, place)) => place.kind != Kind::Here || input.0[0].means(Go),
        Step::Travel(Travel::Mark(Relation::Through, place)) if place.is_named() => place.unknown_name().is_none(),
        Step::Travel(Travel::Mark(Relation::Arrive, place)) if place.ordinal.is_none() => false,
        Step::Travel(Travel::Mark(_, place)) => matches!(place.kind, Kind::Door | Kind::Room),
        Step::Travel(Travel::Metres(_) | Travel::Seconds(_)) => {
            input.up_to(rest).iter().any(|token| (token.means_any(&[Length, Duration])) && !token.means(Block))
        }
        _ => false,
    };
    if steps.iter().any(is_exact) { Ok((rest, Cue::Literal(steps))) } else { Err(NO_MATCH) }
}

fn turn(input: Tokens<'_>) -> Parsed<'_, Cue> {
    let either = (left_or_right, word(Or), left_or_right);
    let made = terminated(lead_in(Make, turning), opt((no_pause, word(Turning), not(turning))));
    let nth =
        (maybe(Determiner), super::amounts::ordinal, no_pause, opt((word(Turning), maybe(SideLead))), left_or_right);
    let back = |input| (word(Backward), peek(alt((skip(blocks), skip(word(Along)))))).parse(input);
    let goes_back = alt((lead_in(Go, back), back));
    // "Go right to the end", "right, so".
    let is_emphasis = alt((skip((word(To), word(Definite), word(End))), skip((boundary, word(SoThat)))));
    longest([
        value(Cue::Idle, (peek(word(Right)), word(Exactly), peek(is_emphasis))).parse(input),
        value(Cue::Turn(Some(Direction::BACK)), goes_back).parse(input),
        value(Cue::Turn(None), (word(Turn), either)).parse(input),
        lead_in(MayGo, |input| opt(preceded(maybe(SideLead), left_or_right)).parse(input))
            .map(Cue::Choice)
            .parse(input),
        lead_in(Turn, turning).map(|direction| Cue::Turn(Some(direction))).parse(input),
        value(Cue::Turn(Some(Direction::BACK)), (maybe(Make), word(UTurn))).parse(input),
        verify(made, |direction| direction.grain != QUARTER_GRAIN).map(Cue::Veer).parse(input),
        { nth }.map(|(_, ordinal, (), _, side)| Cue::Turning(ordinal, side)).parse(input),
        terminated(left_or_right, not((no_pause, word(Side)))).map(Cue::Direction).parse(input),
    ])
}

/// "Two blocks", "three junctions", "twice".
fn blocks(input: Tokens<'_>) -> Parsed<'_, Cue> {
    let unit = || any_of(&[Block, Junction, Crossing, Corridor]);
    let counted = (opt(word(Definite)), count, maybe(OrSo), no_pause, unit()).map(|(_, count, ..)| Cue::Blocks(count));
    let times = terminated(word(Times), not((no_pause, any_of(&[Subject, Here, At]))));
    alt((
        counted,
        value(Cue::Onward, (count, word(Or), count, unit())),
        value(Cue::Onward, (word(Amount), unit())),
        times.map(|times| Cue::Blocks(times as u32)),
        count.map(Cue::Count),
    ))
    .parse(input)
}

/// "On your left", "to the right and behind you", "on either side".
fn sides(input: Tokens<'_>) -> Parsed<'_, Cue> {
    let way = |input| {
        let along = one_of(&[(Front, Direction::FRONT), (Rear, Direction::BACK)]);
        terminated(alt((left_or_right, along)), opt((no_pause, not(word(Wall)), word(Side)))).parse(input)
    };
    let further = |input| opt(preceded((no_pause, maybe(And), maybe(Determiner)), way)).parse(input);
    let led = lead_in(SideLead, |input| (way, further).parse(input));
    let unled = alt((value(Direction::FRONT, word(InFront)), value(Direction::BACK, word(Behind))));
    let is_no_landmark = not(preceded(no_pause, any_of(&[Definite, It, Of])));
    longest([
        { led }.map(|(first, second)| Cue::Sides([first].into_iter().chain(second).collect())).parse(input),
        value(Cue::Sides(vec![Direction::LEFT, Direction::RIGHT]), word(BothSides)).parse(input),
        terminated(unled, is_no_landmark).map(|side| Cue::Sides(vec![side])).parse(input),
        (left_or_right, word(Side)).map(|(side, _)| Cue::Sides(vec![side])).parse(input),
    ])
}

fn mention(input: Tokens<'_>) -> Parsed<'_, Cue> {
    thing.map(|(thing, ordinal)| Cue::Thing(thing, ordinal)).parse(input)
}

/// People number the places of a route: "from 4", "position two is at the easel", "you are at 5".
fn label(input: Tokens<'_>) -> Parsed<'_, Cue> {
    let number = |input| terminated(count, not((no_pause, any_of(&[Block, Junction])))).parse(input);
    let numbered = |input| preceded((maybe(Definite), word(Position)), opt(number)).parse(input);
    let any = |input| alt((skip(numbered), skip(number))).parse(input);
    let is_opening = input.0[0].begins_sentence;
    alt((
        value(Cue::Idle, verify((any_of(&[At, Of]), any), |_| is_opening)),
        value(Cue::Goal, (any_of(&[Be, Reach]), maybe(At), any, not((no_pause, thing)), not(word(Along)))),
        value(Cue::Goal, verify((number, peek(word(Be))), |_| is_opening || !input.0[0].means(One))),
        value(Cue::Goal, verify(numbered, Option::is_some)),
        value(Cue::Idle, (word(At), number)),
    ))
    .parse(input)
}

fn keyword(input: Tokens<'_>) -> Parsed<'_, Cue> {
    const KEYWORDS: &[(Meaning, Cue)] = &[
        (Idle, Cue::Idle),
        (Goal, Cue::Goal),
        (Winding, Cue::Winding),
        (Passing, Cue::Passing),
        (TooFar, Cue::TooFar),
        (If, Cue::If),
        (Or, Cue::Or),
        (BackTo, Cue::BackTo),
        (Face, Cue::Face),
        (SoThat, Cue::SoThat),
        (Follow, Cue::Follow),
        (Seek, Cue::Seek),
        (See, Cue::See),
        (Arriving, Cue::Arriving),
        (WillReach, Cue::Reach),
        (Be, Cue::Be),
        (Reach, Cue::Reach),
        (With, Cue::With),
        (Away, Cue::Role(Role::Away)),
        (Toward, Cue::Role(Role::Toward)),
        (Between, Cue::Role(Role::Between)),
        (Within, Cue::In),
        (OncePast, Cue::After),
        (Past, Cue::Role(Role::Past)),
        (Across, Cue::Role(Role::Past)),
        (Before, Cue::Before),
        (Into, Cue::Role(Role::Via)),
        (Along, Cue::Role(Role::Via)),
        (Through, Cue::Role(Role::Via)),
        (To, Cue::To),
        (Until, Cue::Until),
        (At, Cue::At),
        (AllTheWay, Cue::AllTheWay),
        (Almost, Cue::Almost),
        (Go, Cue::Go),
        (Take, Cue::Follow),
        (Turn, Cue::Turn(None)),
        (Onward, Cue::Onward),
        (LongWay, Cue::Onward),
        (It, Cue::It),
        (ThisOne, Cue::It),
        (Negation, Cue::Negation),
        (Correction, Cue::Correction),
        (Halt, Cue::Halt),
        (And, Cue::And),
        (Then, Cue::Then),
        (NotNow, Cue::Doubt),
        (Chatter, Cue::Doubt),
    ];
    one_of(KEYWORDS)(input)
}

fn unknown(input: Tokens<'_>) -> Parsed<'_, Cue> {
    let is_unknown = |token: &Token| {
        token.is_strange && token.extra_phrases.is_empty() && token.look.is_none() && token.name_score() <= PLAUSIBLE
    };
    let words = many_m_n(1, 3, (no_pause, verify(any_word, is_unknown)));
    value(Cue::Unknown, (any_of(&[Definite, Article]), words, not((no_pause, thing)))).parse(input)
}

/// Known words that tell nothing of the way.
fn idle(input: Tokens<'_>) -> Parsed<'_, Cue> {
    let idle = any_of(&[
        Subject, Determiner, SmallWord, Surface, Plain, Area, Block, Portion, Position, Roughly, Here, Of, One, Side,
        Sharply,
    ]);
    let lead = verify(word(Lead), |_| !input.0[0].means(Along));
    value(Cue::Idle, alt((idle, skip(lead)))).parse(input)
}
