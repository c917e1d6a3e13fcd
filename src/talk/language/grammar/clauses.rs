//! Cuts an utterance into clauses. At each word the clause that takes the most words wins.

use nom::branch::alt;
use nom::combinator::{eof, not, opt, peek, value, verify};
use nom::sequence::{delimited, preceded, terminated};
use nom::{Input, Parser};

use super::amounts::extent;
use super::combinators::{
    NO_MATCH, Parsed, any_of, any_word, boundary, cut_up, lead_in, longest, maybe, no_pause, one_of, skip, word,
};
use super::directions::{hand, left_or_right, side, turning};
use super::places::{known_noun_phrase, known_place, links, noun_phrase, place};
use super::relations::{mark, statement};
use crate::base::Direction;
use crate::talk::language::crd::{Action, Kind, Link, Place, QUARTER_GRAIN, Relation, Step, Travel};
use crate::talk::language::meaning::Meaning::{self, *};
use crate::talk::language::tokens::{Token, Tokens};

const MOST_ASIDE_WORDS: usize = 12;
/// How far "a bit" is, in metres.
pub const A_BIT: f64 = 0.5;

#[derive(Clone, Debug, PartialEq)]
pub enum Clause {
    Steps(Vec<Step>),
    /// A place with no verb or preposition.
    Bare(Place),
    /// A direction with no verb.
    BareTurn(Direction),
    /// "Right down the corridor".
    TurnOrEmphasis(Direction),
    /// "On the left", "after the lift": more about the place before, or about the next clause.
    Side(Direction),
    Links(Vec<(Link, Place)>),
    /// A verb of going or wanting; what follows says where.
    Request,
    AllTheWay,
    KeepOut,
    Thither,
    /// "And come back".
    AndBack,
    Halt,
    Then,
    Lead,
    Correction,
    /// "Not the library", after "the kitchen".
    Contrast(Place),
    WhereIs(Place),
    Question,
    Negation,
    NotNow,
    Chatter,
    /// A reason or remark that holds nothing spatial.
    Aside,
    Skipped,
}

/// Each clause with the tokens that it was made of.
pub fn clauses(tokens: &[Token]) -> Vec<(Clause, &[Token])> {
    cut_up(
        tokens,
        |input| longest([marker, turn, measure, relation, fragment, function_word, aside].map(|parser| parser(input))),
        Clause::Skipped,
    )
}

/// A clause of travel by itself, for the description reading.
pub fn literal(input: Tokens<'_>) -> Parsed<'_, Clause> {
    longest([measure, relation, fragment].map(|parser| parser(input)))
}

fn relation(input: Tokens<'_>) -> Parsed<'_, Clause> {
    longest([mark(input), statement(input)]).map(|(rest, steps)| (rest, Clause::Steps(steps)))
}

fn steps<const COUNT: usize>(steps: [Step; COUNT]) -> Clause {
    Clause::Steps(steps.into())
}

/// Words that bear on the whole utterance.
fn marker(input: Tokens<'_>) -> Parsed<'_, Clause> {
    const MARKERS: &[(Meaning, Clause)] = &[
        (Thither, Clause::Thither),
        (Correction, Clause::Correction),
        (Negation, Clause::Negation),
        (NotNow, Clause::NotNow),
        (Chatter, Clause::Chatter),
        (Question, Clause::Question),
    ];
    let asked = alt((lead_in(WhereIs, place), lead_in(HowFar, place)));
    let other = alt((known_place, hand.map(|side| Place::new(Kind::Any).on(side))));
    let contrast = delimited((word(Contrast), maybe(To)), other, boundary);
    // "Stop at the door on the left" names a door; it does not keep the chair out of a room.
    let named = verify(noun_phrase, |_| !input.0[0].means(Negation));
    let keep_out = (word(KeepOut), not((no_pause, alt((skip(named), skip(side), skip(links))))));
    let time = verify(extent, |extent| matches!(extent, Travel::Seconds(_)));
    let delay = (word(Within), alt((skip(time), skip((word(Article), word(Duration), boundary)))));
    alt((
        terminated(asked, maybe(Be)).map(Clause::WhereIs),
        question,
        value(Clause::KeepOut, keep_out),
        contrast.map(Clause::Contrast),
        value(Clause::AndBack, (word(AndBack), eof)),
        value(Clause::NotNow, delay),
        one_of(MARKERS),
    ))
    .parse(input)
}

/// A sentence that opens like a question is one to its end.
fn question(input: Tokens<'_>) -> Parsed<'_, Clause> {
    let first = input.0.first().filter(|token| token.after_pause).ok_or(NO_MATCH)?;
    let opening = first.phrase(Question).ok_or(NO_MATCH)?;
    if first.phrases.iter().any(|phrase| phrase.length > opening.length) {
        return Err(NO_MATCH);
    }
    Ok((input.take_from(1 + input.0[1..].iter().take_while(|token| !token.after_pause).count()), Clause::Question))
}

/// A turn, with the place where it is made.
fn turn(input: Tokens<'_>) -> Parsed<'_, Clause> {
    let about_turn = value(Direction::BACK, (maybe(Make), word(UTurn)));
    let made = terminated(lead_in(Make, turning_but_not_back), opt((no_pause, word(Turning), not(turning))));
    let mut spoken = alt((about_turn, lead_in(Turn, turning), terminated(made, not((no_pause, word(Door))))));
    let (rest, direction, has_verb) = match spoken.parse(input) {
        Ok((rest, direction)) => (rest, direction, true),
        Err(_) => turning_but_not_back(input).map(|(rest, direction)| (rest, direction, false))?,
    };
    let (rest, _) = opt((no_pause, word(Here))).parse(rest)?;
    let on_that_side =
        move |place: Place| Place { side: place.side.or(place.kind.has_a_side().then_some(direction)), ..place };
    let turn_after = |relation: Relation, place: Place| steps([Step::mark(relation, place), Step::turn(direction)]);
    let again = opt((no_pause, not(word(At)), not(word(OncePast)), not(word(Into)), word(Lead)));
    let into = |place: Place| steps([Step::mark(Relation::Into, place)]);
    let located = alt((
        lead_in(At, place).map(|place| turn_after(Relation::Until, on_that_side(place))),
        lead_in(OncePast, place).map(|place| turn_after(Relation::After, place)),
        lead_in(OncePast, extent).map(|extent| steps([Step::Travel(extent), Step::turn(direction)])),
        lead_in(Before, place)
            .map(|place| into(on_that_side(Place::new(Kind::Turning).with_link(Link::Before, place)))),
        lead_in(Into, place).map(|place| into(Place { side: place.side.or(Some(direction)), ..place })),
        verify(lead_in(Leave, noun_phrase), |place| place.kind != Kind::End)
            .map(|place| turn_after(Relation::OutOf, place)),
    ));
    if let (Ok(found), true) = (preceded((again, no_pause), located).parse(rest), direction.grain != QUARTER_GRAIN) {
        return Ok(found);
    }
    let is_only_emphasis =
        input.0[0].means(Exactly) && (no_pause, any_of(&[To, Along, Through, Past, Across])).parse(rest).is_ok();
    let clause = match () {
        () if has_verb => steps([Step::turn(direction)]),
        () if names_a_side_first(input, rest) => Clause::Side(direction),
        () if is_only_emphasis && lead_in(Along, known_noun_phrase)(rest).is_ok() => Clause::TurnOrEmphasis(direction),
        () if is_only_emphasis => steps([Step::Act(Action::MaybeTurn(direction))]),
        () => Clause::BareTurn(direction),
    };
    Ok((rest, clause))
}

/// "On the left, take the second door".
fn names_a_side_first(input: Tokens<'_>, rest: Tokens<'_>) -> bool {
    let lacks_side = |place: &Place| place.kind.has_a_side() && place.side.is_none();
    let taken = |input| verify(place, lacks_side).parse(input);
    input.0[0].means(SideLead) && !input.0[0].means(To) && lead_in(Take, taken)(rest).is_ok()
}

fn turning_but_not_back(input: Tokens<'_>) -> Parsed<'_, Direction> {
    verify(turning, |direction| direction.grain != QUARTER_GRAIN || input.0[0].means(Number)).parse(input)
}

/// Going on, or back, by a distance or a time.
fn measure(input: Tokens<'_>) -> Parsed<'_, Clause> {
    let travel = alt((
        value(Travel::Closer, (word(Closer), not(word(To)))),
        terminated(amount, (no_pause, maybe(Exactly), word(Backward), not(word(To)))).map(backward),
        terminated(amount, opt((no_pause, word(Onward), not(word(To))))),
        lead_in(Onward, amount),
        value(Travel::Onward, any_of(&[Onward, LongWay])),
    ));
    let go_back = lead_in(Backward, after_back);
    alt((
        lead_in(Go, go_back),
        go_back,
        travel.map(|travel| steps([Step::Travel(travel)])),
        value(Clause::AllTheWay, word(AllTheWay)),
    ))
    .parse(input)
}

fn amount(input: Tokens<'_>) -> Parsed<'_, Travel> {
    alt((extent, value(Travel::Metres(A_BIT), word(ShortWay)))).parse(input)
}

fn backward(travel: Travel) -> Travel {
    match travel {
        Travel::Metres(metres) => Travel::Metres(-metres),
        Travel::Seconds(seconds) => Travel::Seconds(-seconds),
        other => other,
    }
}

/// "Back" reverses, but "back down the corridor" turns round.
fn after_back(input: Tokens<'_>) -> Parsed<'_, Clause> {
    let reversing = alt((amount, value(Travel::Metres(A_BIT), boundary))).map(|travel| Step::Travel(backward(travel)));
    let retracing = value(Step::turn(Direction::BACK), peek(lead_in(Along, known_noun_phrase)));
    alt((reversing, retracing)).map(|step| steps([step])).parse(input)
}

/// Fragments that get their meaning from the clauses round them.
fn fragment(input: Tokens<'_>) -> Parsed<'_, Clause> {
    // Without an article these words are verbs or adverbs: "turn", "first", "next".
    let is_adverb = |place: &Place| {
        let is_led = input.0[0].means(Determiner);
        !is_led
            && place.side.is_none()
            && matches!(place.kind, Kind::Turning | Kind::Any)
            && (input.0[0].means_any(&[Lead, Then]) || place.ordinal.is_none())
    };
    let first_turn_left = (any_of(&[Lead, Then]), word(Turn), not(word(SideLead)), left_or_right);
    let bare = preceded(not(first_turn_left), verify(known_place, |place| !is_adverb(place)));
    let opposite = verify(
        links,
        |links: &Vec<(Link, Place)>| matches!(&links[0], (Link::Opposite | Link::Direction(_), place) if place.is_named() || place.kind == Kind::Here),
    );
    alt((
        bare.map(Clause::Bare),
        opposite.map(Clause::Links),
        lead_in(SideLead, left_or_right).and(maybe(Side)).map(|(side, _)| Clause::Side(side)),
    ))
    .parse(input)
}

fn function_word(input: Tokens<'_>) -> Parsed<'_, Clause> {
    const WORDS: &[(Meaning, Clause)] = &[
        (Go, Clause::Request),
        (Want, Clause::Request),
        (Halt, Clause::Halt),
        (Then, Clause::Then),
        (Lead, Clause::Lead),
        (Subject, Clause::Lead),
    ];
    let verb = any_of(&[Go, Visit, Turn, Take, Leave, Halt, Onward, Backward]);
    let turning_in = (word(Turn), peek(any_of(&[Along, Into, Toward, To])));
    let strange = || verify(any_word, |token: &Token| token.is_strange && token.name.is_none());
    // Whatever the verb, "whisk me to" and "go and sit in" ask to be taken; "warn me to go" does not.
    let taking = (strange(), word(Here), not((word(To), verb)), peek(any_of(&[To, Into, Onward, Along, Backward])));
    let going = (word(Go), word(And), strange(), peek(any_of(&[Definite, Into, At])));
    let particle = (any_of(&[Through, Across, Round]), peek(word(To)));
    alt((
        value(Clause::Request, alt((skip(turning_in), skip(taking), skip(going)))),
        value(Clause::Lead, particle),
        one_of(WORDS),
        value(Clause::Lead, (word(To), peek(verb))),
    ))
    .parse(input)
}

/// "Because I am cold", "for lunch": up to the next pause or order.
fn aside(input: Tokens<'_>) -> Parsed<'_, Clause> {
    let (rest, _) = word(Aside)(input)?;
    let ends_it =
        |token: &Token| token.after_pause || token.is_spatial() || token.means_any(&[Negation, NotNow, Then, Thither]);
    let begins_order =
        |token: &Token| [Go, Lead].iter().any(|&meaning| token.phrase(meaning).is_some_and(|phrase| phrase.length > 1));
    let begins_goal = |at: usize| lead_in(To, known_noun_phrase)(rest.take_from(at)).is_ok();
    let goes_on = |&(at, token): &(usize, &Token)| !ends_it(token) && !begins_order(token) && !begins_goal(at);
    let length = rest.0.iter().take(MOST_ASIDE_WORDS).enumerate().take_while(goes_on).count();
    let (remark, after) = rest.0.split_at(length);
    let runs_into_route = after.first().is_some_and(|token| token.is_spatial() && !token.after_pause);
    let is_aside = !runs_into_route && remark.iter().any(|token| token.is_strange);
    if is_aside { Ok((Tokens(after), Clause::Aside)) } else { Err(NO_MATCH) }
}
