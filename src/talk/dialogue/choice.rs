//! Lets the grammar and the map choose among the recogniser's alternatives.
//!
//! Invariant: a negation that may have been said is never outvoted, and two routes that sound alike
//! are a question.

use super::interpreter::Interpreter;
use super::response::{Outcome, Response};
use super::wording::fill;
use crate::base::{Pose, distance};
use crate::talk::language::{
    Alternative, Command, Kind, Ordinal, Phrase, Pick, Place, Refusal, Step, Utterance, plain_words,
};

/// Alternatives this close in log probability cannot be told apart by ear.
const SOUNDS_ALIKE: f64 = 0.4;
/// Goals farther apart than this are different wishes.
const SAME_GOAL_METRES: f64 = 0.5;
// How much less likely than a plain route a rider is to have said each of these, in log probability.
const DESCRIPTION_COST: f64 = 1.0;
const NAMING_COST: f64 = 1.0;
const UNSURE_ROUTE_COST: f64 = 2.5;
const NEEDLESS_COUNT_COST: f64 = 3.0;
const NOT_UNDERSTOOD_COST: f64 = 4.0;
const ANY_SKIPPED_COST: f64 = 3.0;
const EACH_SKIPPED_COST: f64 = 0.5;
const MOST_SKIPPED_COUNTED: usize = 4;

pub struct Choice {
    pub text: String,
    pub utterance: Utterance,
    pub response: Response,
}

/// None if nothing was heard well enough to act on. `expects` tells which answers and corrections are expected.
pub fn choose(
    interpreter: &Interpreter,
    from: Pose,
    alternatives: &[Alternative],
    expects: impl Fn(&Pick) -> bool,
) -> Option<Choice> {
    let weighed = |alternative: &Alternative| {
        let utterance = interpreter.language.understand(&alternative.text);
        let response = interpreter.respond(from, &utterance);
        let is_expected = utterance.pick.as_ref().is_some_and(&expects);
        let cost = if is_expected { 0.0 } else { unlikelihood(&utterance, &response) };
        (alternative.score - cost, Choice { text: alternative.text.clone(), utterance, response })
    };
    let mut choices: Vec<(f64, Choice)> = alternatives.iter().map(weighed).collect();
    choices.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut choices = choices.into_iter();
    let (score, mut best) = choices.next()?;
    let rivals: Vec<Choice> =
        choices.filter(|(other, _)| score - other < SOUNDS_ALIKE).map(|(_, rival)| rival).collect();
    // These may move the chair with no read-back.
    let command = &best.utterance.command;
    let acts_at_once = command.is_consent() || command.direction().is_some();
    let (chosen, likeliest) = (plain_words(&best.text), plain_words(&alternatives[0].text));
    let drops_what_followed = command.is_consent() && likeliest.len() > chosen.len() && likeliest.starts_with(&chosen);
    let contradicts = |rival: &Choice| match &rival.utterance.command {
        Command::No | Command::Stop | Command::Cancel | Command::Refused(Refusal::Negated) => true,
        other @ Command::Label(_) => other != command,
        other => other.direction().is_some_and(|direction| Some(direction) != command.direction()),
    };
    if drops_what_followed || acts_at_once && rivals.iter().any(contradicts) {
        return None;
    }
    let goal = |choice: &Choice| choice.response.goal().map(|goal| goal.position);
    let disagrees = |rival: &Choice| match (goal(&best), goal(rival)) {
        (Some(a), Some(b)) => rival.response.outcome == Outcome::Go && distance(a, b) > SAME_GOAL_METRES,
        _ => matches!(rival.utterance.command, Command::Refused(Refusal::Negated | Refusal::Stairs)),
    };
    let is_disputed = best.response.outcome == Outcome::Go && rivals.iter().any(disagrees);
    if is_disputed && let Some(plan) = best.response.plan() {
        let words = interpreter.words();
        let route = words.route(interpreter.world, from, plan.stops());
        best.response.outcome = Outcome::Ask;
        best.response.reply = fill!(words, Phrase::DoYouMean, remark = words.text(Phrase::NotSure), route = route);
    }
    Some(best)
}

/// How much less likely a rider is to have said this than a plain route, in log probability.
fn unlikelihood(utterance: &Utterance, response: &Response) -> f64 {
    let count = utterance.skipped.len().min(MOST_SKIPPED_COUNTED);
    let skipped = if count == 0 { 0.0 } else { ANY_SKIPPED_COST + EACH_SKIPPED_COST * count as f64 };
    match &utterance.command {
        Command::Refused(Refusal::Negated | Refusal::Stairs) => 0.0,
        Command::Route(crd) if crd.unknown_name().is_some() => NOT_UNDERSTOOD_COST,
        // Nobody says "the first lift" in a building with one.
        Command::Route(crd) if crd.steps().iter().any(counts_the_only_one) => NEEDLESS_COUNT_COST,
        Command::Route(_) if response.outcome == Outcome::Go => -response.confidence.ln(),
        Command::Described(_) if response.outcome == Outcome::Go => DESCRIPTION_COST + skipped,
        Command::Route(_) | Command::Described(_) => skipped.max(UNSURE_ROUTE_COST),
        Command::Teach(_) | Command::Forget(_) | Command::WeAreIn(_) => NAMING_COST,
        Command::Refused(_) | Command::Question => NOT_UNDERSTOOD_COST,
        _ => 0.0,
    }
}

fn counts_the_only_one(step: &Step) -> bool {
    let Some((_, Place { kind: Kind::Named(name), ordinal, .. })) = step.as_mark() else { return false };
    name.meant.len() == 1 && matches!(ordinal, Some(Ordinal::Nth(_) | Ordinal::FromEnd(_)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::talk::language::{Language, Locale};

    fn chosen(alternatives: &[(&str, f64)]) -> (String, Outcome) {
        try_choosing(alternatives).unwrap()
    }

    fn try_choosing(alternatives: &[(&str, f64)]) -> Option<(String, Outcome)> {
        let world = crate::io::storage::load_world("demo".as_ref()).unwrap();
        let language = &Language::new(Locale::english(), world.names());
        let interpreter = Interpreter { world: &world, chair: Default::default(), language };
        let alternatives: Vec<_> =
            alternatives.iter().map(|&(text, score)| Alternative { text: text.into(), score }).collect();
        let choice = choose(&interpreter, Pose::from_degrees(1.8, 10.1, 0.0), &alternatives, |_| false)?;
        Some((choice.text, choice.response.outcome))
    }

    #[test]
    fn a_sentence_that_fits_grammar_and_map_beats_one_that_sounds_a_little_better() {
        let meant = "take the second door on the left";
        assert_eq!(chosen(&[("take the second door on the laugh", -1.0), (meant, -3.0)]), (meant.into(), Outcome::Go));
        assert_eq!(chosen(&[("take the ninth door on the left", -1.0), (meant, -6.0)]).1, Outcome::Refuse);
    }

    #[test]
    fn a_word_that_moves_at_once_is_not_caught_if_its_opposite_sounds_as_good() {
        for (best, rival) in
            [("yes", "no"), ("go on", "stop"), ("left", "right"), ("turn left", "don't turn left"), ("delta", "alfa")]
        {
            assert_eq!(try_choosing(&[(best, -1.0), (rival, -1.1)]), None, "{best}");
            assert!(try_choosing(&[(best, -1.0), (rival, -4.0)]).is_some(), "{best}");
        }
    }

    #[test]
    fn neither_the_words_after_a_yes_nor_a_wish_for_the_stairs_are_outvoted() {
        assert_eq!(try_choosing(&[("Yes, I saw her", -1.0), ("Yes.", -3.0)]), None);
        assert_eq!(chosen(&[("go down the stairs", -1.0), ("go to the stairs", -2.0)]).1, Outcome::Refuse);
    }

    #[test]
    fn a_negation_or_a_close_rival_is_never_passed_over() {
        assert_eq!(chosen(&[("don't go to the kitchen", -1.0), ("go to the kitchen", -1.1)]).1, Outcome::Refuse);
        assert_eq!(chosen(&[("go to the kitchen", -1.0), ("don't go to the kitchen", -1.3)]).1, Outcome::Ask);
        assert_eq!(chosen(&[("first door on the left", -1.0), ("third door on the left", -1.2)]).1, Outcome::Ask);
    }
}
