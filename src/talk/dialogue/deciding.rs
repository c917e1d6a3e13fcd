//! Decides what one utterance calls for: to go, to ask, to refuse or to answer.

use super::interpreter::Interpreter;
use super::plan::{NUDGE_METRES, Plan};
use super::response::{Awaited, Outcome, Response};
use super::wording::{Wording, capitalised, fill};
use crate::base::{Pose, angle_between, distance};
use crate::map::Stop;
use crate::talk::language::{
    A_BIT, Command, Crd, Description, Phrase, Refusal, Relation, SpatialAction, Step, Travel, Utterance,
};
use crate::talk::resolve::{Failure, Mismatch, Slip, best_split, resolve_description};

/// The confidence from which a route is read back as understood rather than asked about.
const SURE: f64 = 0.7;
/// What each word that was not understood does to the confidence. Any such word may be a veto, so one rules out being sure.
const SKIPPED_WORD: f64 = SURE;
const GUESSED_WORD: f64 = 0.95;
/// Rival readings that fit worse than this are not worth choosing between.
const LEAST_TO_CHOOSE: f64 = 0.01;
/// The most confidence in a route that the chair has something to say about.
const WITH_A_REMARK: f64 = 0.65;
const MOST_QUOTED_WORDS: usize = 6;
/// A close reading that fits worse is a question, and gives way to a description reading with this confidence.
const LEAST_CLOSE_SCORE: f64 = 0.03;
const LEAST_MENDED_CONFIDENCE: f64 = 0.4;
/// A description reading that fits worse mends nothing.
const LEAST_MENDED_SCORE: f64 = 0.005;
/// A stop this near to the chair's pose needs no ride.
const THERE_METRES: f64 = 0.04;
const THERE_RADIANS: f64 = 0.05;

/// What makes the chair less sure of a route than its fit alone would.
#[derive(Default)]
pub struct Misgivings {
    /// Anything here makes the reply a question.
    remark: Option<String>,
    lost_confidence: f64,
}

impl Misgivings {
    fn of_words(words: Wording, skipped: &[String], guessed: usize) -> Self {
        let quoted = skipped[..skipped.len().min(MOST_QUOTED_WORDS)].join(" ");
        let remark = (!quoted.is_empty()).then(|| fill!(words, Phrase::WordsSkipped, words = quoted));
        let kept = SKIPPED_WORD.powi(skipped.len() as i32) * GUESSED_WORD.powi(guessed as i32);
        Self { remark, lost_confidence: 1.0 - kept }
    }
}

impl Interpreter<'_> {
    /// The response at the start of a conversation.
    pub fn respond(&self, from: Pose, utterance: &Utterance) -> Response {
        let (outcome, phrase) = match &utterance.command {
            Command::Route(crd) => return self.route(from, crd, utterance),
            Command::Described(description) => return self.described(from, description),
            Command::GoBack { may_reverse: true } => {
                return self.route(from, &Crd::from_steps(vec![Step::Travel(Travel::Metres(-A_BIT))]), utterance);
            }
            Command::WhereIs(place) => return self.where_is(from, place, Phrase::WhereIs),
            Command::HowFar(Some(place)) => return self.where_is(from, place, Phrase::HowFar),
            Command::WhereAmI => return self.answer(self.whereabouts(from)),
            Command::WeAreIn(name) => return self.we_are_in(from, name),
            Command::Teach(teaching) => return self.teach(from, teaching),
            Command::Forget(name) => return self.forget(from, name),
            Command::GoBack { .. } => (Outcome::Refuse, Phrase::NoWayBack),
            Command::HowFar(None) => (Outcome::Answer, Phrase::HowFarToWhat),
            Command::Stop => (Outcome::Answer, Phrase::Halted),
            Command::Help => (Outcome::Answer, Phrase::Help),
            Command::Question => (Outcome::Answer, Phrase::CannotAnswer),
            Command::Refused(Refusal::NotUnderstood) => (Outcome::Refuse, Phrase::NotUnderstood),
            Command::Refused(Refusal::Negated) => (Outcome::Refuse, Phrase::Negated),
            Command::Refused(Refusal::NotNow) => (Outcome::Refuse, Phrase::NotNow),
            Command::Refused(Refusal::TooLong) => (Outcome::Refuse, Phrase::TooLong),
            Command::Refused(Refusal::Stairs) => (Outcome::Refuse, Phrase::NoStairs),
            // The rest only mean something within a conversation.
            _ => (Outcome::Answer, Phrase::NothingAsked),
        };
        Response { outcome, ..self.answer(phrase) }
    }

    fn route(&self, from: Pose, crd: &Crd, utterance: &Utterance) -> Response {
        let steps = crd.steps();
        if let Some(name) = crd.unknown_name() {
            return self.unknown_place(&name.said, &steps);
        }
        let plan = self.plan(from, steps.clone());
        let mismatch = match &plan {
            Ok(plan) => plan.ranking.mismatch.clone(),
            Err(Failure::Mismatch(mismatch)) => Some(*mismatch.clone()),
            Err(_) => None,
        };
        let mut misgivings = Misgivings::of_words(self.words(), &utterance.skipped, 0);
        misgivings.remark = misgivings.remark.or(mismatch.as_ref().map(|found| self.mismatch(from, found)));
        let in_order = mismatch.and_then(|mismatch| self.plan(from, put_in_order(steps, &mismatch)?).ok());
        let mended = || self.mended(from, utterance.fallback.as_ref()?);
        match in_order.map_or(plan, Ok) {
            Ok(plan) if plan.best().score >= LEAST_CLOSE_SCORE => self.propose(from, plan, misgivings),
            Ok(plan) => self.propose(
                from,
                mended().filter(|other| other.ranking.confidence() > LEAST_MENDED_CONFIDENCE).unwrap_or(plan),
                Misgivings { remark: misgivings.remark.or(Some(self.words().text(Phrase::NotSure))), ..misgivings },
            ),
            Err(failure) => {
                let reason = self.failure(from, &failure);
                match mended().filter(|_| !matches!(failure, Failure::NoSpace | Failure::OverBudget)) {
                    Some(plan) => self.propose(from, plan, Misgivings { remark: Some(reason), ..misgivings }),
                    None => self.refusal(reason),
                }
            }
        }
    }

    /// A route that fails word for word may hold once a turn is added, or a count or a side is changed.
    fn mended(&self, from: Pose, description: &Description) -> Option<Plan> {
        let is_measured =
            |action: &SpatialAction| matches!(action, SpatialAction::Literal(step) if step.as_mark().is_none());
        let ranking = resolve_description(self.world, &self.chair, from, description).ok()?;
        let has_more_to_go_by = description.moves() > 1 && !description.actions.iter().any(is_measured);
        let best = &ranking.readings[0];
        let fits = best.slip != Some(Slip::Clause) && best.score > LEAST_MENDED_SCORE;
        (has_more_to_go_by && fits && best.goal().metres_from(from) > NUDGE_METRES).then(|| Plan::of(from, ranking))
    }

    fn described(&self, from: Pose, description: &Description) -> Response {
        let Description { skipped, guessed, doubts, unknown_names, .. } = description;
        let ranking = match resolve_description(self.world, &self.chair, from, description) {
            Ok(ranking) => ranking,
            Err(failure) => return self.refusal(self.failure(from, &failure)),
        };
        let mut misgivings = Misgivings::of_words(self.words(), &[doubts.as_slice(), skipped].concat(), guessed.len());
        let mismatch = ranking.mismatch.as_ref().map(|found| self.mismatch(from, found));
        let unknown_name = unknown_names.first().map(|name| fill!(self.words(), Phrase::UnknownPlace, words = name));
        let slip = ranking.readings[0].slip.map(|slip| self.slip(from, slip));
        misgivings.remark = misgivings.remark.or(unknown_name).or(mismatch).or(slip);
        self.propose(from, Plan::of(from, ranking), misgivings)
    }

    /// Reads the best reading back, or asks.
    pub fn propose(&self, from: Pose, plan: Plan, Misgivings { remark, lost_confidence }: Misgivings) -> Response {
        let (confidence, stops) = (plan.ranking.confidence() * (1.0 - lost_confidence), plan.stops());
        let confidence = if remark.is_some() { confidence.min(WITH_A_REMARK) } else { confidence };
        let (is_sure, words) = (confidence >= SURE, self.words());
        let is_here = |stop: &Stop| {
            distance(stop.pose.position, from.position) < THERE_METRES
                && angle_between(stop.pose.heading, from.heading) < THERE_RADIANS
        };
        if stops.iter().all(is_here) {
            return match is_sure {
                true => self.answer(Phrase::AlreadyThere),
                false => self.refusal(remark.unwrap_or(words.text(Phrase::NotUnderstood))),
            };
        }
        let may_choose = !is_sure && remark.is_none() && plan.best().score >= LEAST_TO_CHOOSE;
        if may_choose && let Some(split) = best_split(self.world, from, &plan.ranking.readings) {
            let reply = self.question(&split);
            return Response { outcome: Outcome::Ask, confidence, reply, awaited: Awaited::Answer(plan, split) };
        }
        let (outcome, phrase) = match () {
            () if !is_sure => (Outcome::Ask, Phrase::DoYouMean),
            () if stops.iter().all(|stop| stop.is_measured) => (Outcome::Go, Phrase::ReadBackShort),
            () => (Outcome::Go, Phrase::ReadBack),
        };
        let (remark, route) = (remark.unwrap_or(words.text(Phrase::NotSure)), words.route(self.world, from, stops));
        let length = words.about(plan.metres_from(from));
        let reply = capitalised(&fill!(words, phrase, remark = remark, route = route, distance = length));
        Response { outcome, confidence, reply, awaited: Awaited::Yes(plan) }
    }
}

/// Two landmarks that are only passed change places; one that comes after the goal is dropped.
fn put_in_order(mut steps: Vec<Step>, mismatch: &Mismatch) -> Option<Vec<Step>> {
    let Mismatch::Order { actions: [first, second], .. } = *mismatch else { return None };
    if steps[second].as_mark()?.0 == Relation::After {
        steps.swap(first, second);
    } else {
        steps.remove(first);
    }
    Some(steps)
}
