//! Cuts an utterance into clauses. At each word the clause that takes the most words wins.

use nom::branch::alt;
use nom::combinator::{not, opt, peek, value, verify};
use nom::multi::many_m_n;
use nom::sequence::{preceded, terminated};
use nom::{Input, Parser};

use super::amounts::extent;
use super::directions::{hand, left_or_right, side, turning};
use super::places::{known_noun_phrase, links, noun_phrase, pair, place};
use super::{NO_MATCH, Parsed, any_word, boundary, lead_in, maybe, no_pause, one_of, word};
use crate::language::crd::{Action, Direction, Kind, Link, Place, Relation, Step, Travel};
use crate::language::meaning::Meaning::{self, *};
use crate::language::tokens::{Token, Tokens};

/// How far "a bit" is, in metres.
const A_BIT: f64 = 0.5;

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
    let parsers: [for<'a> fn(Tokens<'a>) -> Parsed<'a, Clause>; 8] =
        [marker, turn, measure, mark, statement, loose, function_word, aside];
    let mut found = Vec::new();
    let mut input = Tokens(tokens);
    while !input.0.is_empty() {
        let parses = parsers.iter().filter_map(|parser| parser(input).ok());
        let (rest, clause) =
            parses.min_by_key(|(rest, _)| rest.0.len()).unwrap_or((input.take_from(1), Clause::Skipped));
        found.push((clause, &input.0[..input.0.len() - rest.0.len()]));
        input = rest;
    }
    found
}

fn steps<const COUNT: usize>(steps: [Step; COUNT]) -> Clause {
    Clause::Steps(steps.into())
}

/// Words that bear on the whole utterance.
fn marker(input: Tokens<'_>) -> Parsed<'_, Clause> {
    const MARKERS: &[(Meaning, Clause)] = &[
        (KeepOut, Clause::KeepOut),
        (Thither, Clause::Thither),
        (Correction, Clause::Correction),
        (Negation, Clause::Negation),
        (NotNow, Clause::NotNow),
        (Chatter, Clause::Chatter),
        (Question, Clause::Question),
    ];
    let asked = alt((lead_in(WhereIs, place), lead_in(HowFar, place)));
    let contrast = terminated(
        preceded(
            (word(Contrast), maybe(To)),
            alt((known_place, hand.map(|side| Place { side: Some(side), ..Place::new(Kind::Any) }))),
        ),
        boundary,
    );
    // "Stop at the door on the left" names a door; it does not keep the chair out of a room.
    let keep_out =
        (word(KeepOut), not(alt((value((), preceded(no_pause, side)), value((), preceded(no_pause, links))))));
    let other = verify(one_of(MARKERS), |clause| *clause != Clause::KeepOut);
    alt((
        terminated(asked, maybe(Be)).map(Clause::WhereIs),
        question,
        value(Clause::KeepOut, keep_out),
        contrast.map(Clause::Contrast),
        other,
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

fn known_place(input: Tokens<'_>) -> Parsed<'_, Place> {
    preceded(peek(known_noun_phrase), place).parse(input)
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
    let mut located = preceded(
        (again, no_pause),
        alt((
            lead_in(At, place).map(|place| turn_after(Relation::Until, on_that_side(place))),
            lead_in(OncePast, place).map(|place| turn_after(Relation::After, place)),
            lead_in(OncePast, extent).map(|extent| steps([Step::Travel(extent), Step::turn(direction)])),
            lead_in(Before, place).map(|place| {
                steps([Step::mark(
                    Relation::Into,
                    on_that_side(Place::new(Kind::Turning).with_link(Link::Before, place)),
                )])
            }),
            lead_in(Into, place).map(|place| {
                steps([Step::mark(Relation::Into, Place { side: place.side.or(Some(direction)), ..place })])
            }),
            verify(lead_in(Leave, noun_phrase), |place| place.kind != Kind::End)
                .map(|place| turn_after(Relation::OutOf, place)),
        )),
    );
    if let (Ok(found), true) = (located.parse(rest), direction.grain != 4) {
        return Ok(found);
    }
    let is_only_emphasis = input.0[0].means(Exactly)
        && (no_pause, one_of(&[(To, ()), (Along, ()), (Through, ()), (Past, ()), (Across, ())])).parse(rest).is_ok();
    Ok((
        rest,
        match () {
            () if has_verb => steps([Step::turn(direction)]),
            () if is_only_emphasis && lead_in(Along, known_noun_phrase)(rest).is_ok() => {
                Clause::TurnOrEmphasis(direction)
            }
            () if is_only_emphasis => steps([Step::Act(Action::MaybeTurn(direction))]),
            () => Clause::BareTurn(direction),
        },
    ))
}

fn turning_but_not_back(input: Tokens<'_>) -> Parsed<'_, Direction> {
    verify(turning, |direction| direction.grain != 4 || input.0[0].means(Number)).parse(input)
}

/// Going on, or back, by a distance or a time.
fn measure(input: Tokens<'_>) -> Parsed<'_, Clause> {
    let travel = alt((
        value(Travel::Closer, (word(Closer), not(word(To)))),
        terminated(amount, (no_pause, maybe(Exactly), word(Backward), not(word(To)))).map(backward),
        terminated(amount, opt((no_pause, word(Onward), not(word(To))))),
        lead_in(Onward, amount),
        value(Travel::Onward, one_of(&[(Onward, ()), (LongWay, ())])),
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

/// A spatial relation and its place.
fn mark(input: Tokens<'_>) -> Parsed<'_, Clause> {
    const RELATIONS: &[(Meaning, Relation)] = &[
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
        let is_particle = relation == Relation::Along && matches!(place.kind, Kind::Door | Kind::Room | Kind::Any);
        (!(is_particle || is_guess && input.0[0].means(Aside))).then(|| with_second_landmark(relation, place, rest))
    });
    let here = |relation: Relation| steps([Step::mark(relation, Place::new(Kind::Here))]);
    let crossed = |input| verify(place, |place| place.unknown_name().is_none()).parse(input);
    let round_a_corner = (
        lead_in(Round, |input| verify(place, |place| place.kind == Kind::Corner).parse(input)),
        opt(preceded(no_pause, hand)),
    );
    let mut other = alt((
        lead_in(Between, pair).map(|(first, second)| steps([between(first, second)])),
        lead_in(Across, crossed).map(|place| match place.kind {
            Kind::Corridor if place.is_plain() => steps([Step::mark(
                Relation::Into,
                Place::new(Kind::Door).with_link(Link::Opposite, Place::new(Kind::Here)),
            )]),
            Kind::Room => steps([Step::Travel(Travel::Onward)]),
            Kind::Named(_) => steps([Step::mark(Relation::Through, place)]),
            _ => steps([Step::mark(Relation::After, place)]),
        }),
        round_a_corner
            .map(|(corner, side)| steps([Step::mark(Relation::After, Place { side: corner.side.or(side), ..corner })])),
        preceded((word(Into), no_pause), lead_in(SideLead, hand))
            .map(|side| steps([Step::mark(Relation::Into, Place { side: Some(side), ..Place::new(Kind::Door) })])),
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
fn with_second_landmark(relation: Relation, first: Place, rest: Tokens<'_>) -> (Tokens<'_>, Clause) {
    let second = terminated(verify(known_place, |place| place.is_named() && place.is_plain()), not(word(Be)));
    match (relation, preceded((no_pause, word(And)), second).parse(rest)) {
        (Relation::After, Ok((rest, second))) => {
            (rest, steps([Step::mark(relation, first), Step::mark(relation, second)]))
        }
        (Relation::Through, Ok((rest, second))) if first.is_named() => (rest, steps([between(first, second)])),
        _ => (rest, steps([Step::mark(relation, first)])),
    }
}

/// "It's the last door", "the kitchen is on your left", "on the left there is the room".
fn statement(input: Tokens<'_>) -> Parsed<'_, Clause> {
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
        Kind::Any if said.ordinal.is_none() => steps([arrive(Place { side: said.side, links: said.links, ..subject })]),
        _ => steps([Step::mark(Relation::Into, said), arrive(subject)]),
    });
    let side_first = (side, many_m_n(0, 1, word(Subject)), lead_in(Be, place))
        .map(|(side, _, place)| steps([arrive(sided(place, side))]));
    let mut any = alt((subject_first, side_first, lead_in(Be, is_said).map(|place| steps([arrive(place)]))));
    any.parse(input).and_then(|(rest, clause)| {
        // "It's raining" names no place.
        let is_strange = matches!(&clause, Clause::Steps(steps) if steps.iter().filter_map(Step::as_mark).any(|(_, place)| place.unknown_name().is_some()));
        let has_article = input.0[..input.0.len() - rest.0.len()].iter().skip(1).any(|token| token.means(Definite));
        if is_strange && !has_article { Err(NO_MATCH) } else { Ok((rest, clause)) }
    })
}

/// Fragments that get their meaning from the clauses round them.
fn loose(input: Tokens<'_>) -> Parsed<'_, Clause> {
    // Without an article these words are verbs or adverbs: "turn", "first", "next".
    let is_adverb = |place: &Place| {
        let is_led = input.0[0].means(Determiner);
        !is_led
            && place.side.is_none()
            && matches!(place.kind, Kind::Turning | Kind::Any)
            && (input.0[0].means(Lead) || input.0[0].means(Then) || place.ordinal.is_none())
    };
    let first_turn_left = (one_of(&[(Lead, ()), (Then, ())]), word(Turn), not(word(SideLead)), left_or_right);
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
    let verb =
        one_of(&[(Go, ()), (Visit, ()), (Turn, ()), (Take, ()), (Leave, ()), (Halt, ()), (Onward, ()), (Backward, ())]);
    let turning_in = (word(Turn), peek(one_of(&[(Along, ()), (Into, ()), (Toward, ()), (To, ())])));
    let strange = || verify(any_word, |token: &Token| token.is_strange && token.name.is_none());
    // Whatever the verb, "whisk me to" and "go and sit in" ask to be taken.
    let strange_verb = alt((
        value(
            (),
            (strange(), word(Here), peek(one_of(&[(To, ()), (Into, ()), (Onward, ()), (Along, ()), (Backward, ())]))),
        ),
        value((), (word(Go), word(And), strange(), peek(one_of(&[(Definite, ()), (Into, ()), (At, ())])))),
    ));
    let particle = (one_of(&[(Through, ()), (Across, ()), (Round, ())]), peek(word(To)));
    alt((
        value(Clause::Request, turning_in),
        value(Clause::Request, strange_verb),
        value(Clause::Lead, particle),
        one_of(WORDS),
        value(Clause::Lead, (word(To), peek(verb))),
    ))
    .parse(input)
}

/// "Because I am cold", "for lunch": up to the next pause or order.
fn aside(input: Tokens<'_>) -> Parsed<'_, Clause> {
    let (rest, _) = word(Aside)(input)?;
    let ends_it = |token: &Token| {
        token.after_pause
            || token.is_spatial()
            || [Negation, NotNow, Then, Thither].iter().any(|&meaning| token.means(meaning))
    };
    let begins_order =
        |token: &Token| [Go, Lead].iter().any(|&meaning| token.phrase(meaning).is_some_and(|phrase| phrase.length > 1));
    let begins_goal = |at: usize| lead_in(To, known_noun_phrase)(rest.take_from(at)).is_ok();
    let length = rest
        .0
        .iter()
        .take(12)
        .enumerate()
        .take_while(|&(at, token)| !ends_it(token) && !begins_order(token) && !begins_goal(at))
        .count();
    let (remark, after) = rest.0.split_at(length);
    let runs_into_route = after.first().is_some_and(|token| token.is_spatial() && !token.after_pause);
    if runs_into_route || !remark.iter().any(|token| token.is_strange) {
        Err(NO_MATCH)
    } else {
        Ok((Tokens(after), Clause::Aside))
    }
}
