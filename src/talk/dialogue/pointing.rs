//! The conversation as a screen shows it, and choices that are made by pointing instead of in words.

use serde::Serialize;

use super::deciding::Misgivings;
use super::doubting::reconsidered;
use super::events::{Effect, Situation};
use super::interpreter::Interpreter;
use super::plan::Plan;
use super::response::{Awaited, Outcome, Response};
use super::state::Dialogue;
use super::wording::{Wording, capitalised, fill};
use crate::base::{Point, Pose};
use crate::drive::perception::Offer;
use crate::map::Stop;
use crate::map::world::World;
use crate::talk::language::{Command, Crd, Description, Kind, Name, Phrase, Place, Relation, Step};
use crate::talk::resolve::Reading;

/// The share of the runner-up's score from which a reading is shown as a rival too.
const RIVAL_SHARE: f64 = 0.3;

/// One reading of a route, on the map.
#[derive(Serialize)]
pub struct Sketch {
    pub text: String,
    pub score: f64,
    pub line: Vec<Point>,
}

/// How a sentence is resolved.
#[derive(Serialize)]
pub struct Explanation {
    crd: String,
    /// Each step, and where the best reading has got to after it.
    steps: Vec<(String, Option<Point>)>,
    readings: Vec<Sketch>,
    outcome: Outcome,
    confidence: f64,
    reply: String,
}

fn sketches(words: Wording, world: &World, plan: &Plan) -> Vec<Sketch> {
    let sketch = |reading: &Reading| {
        let points = reading.stops.iter().flat_map(|stop| stop.via.iter().copied().chain([stop.pose.position]));
        let text = capitalised(&words.route(world, plan.origin, &reading.stops));
        let text = format!("{text}. {}.", words.about(reading.goal().metres_from(plan.origin)));
        Sketch { text, score: reading.score, line: [plan.origin.position].into_iter().chain(points).collect() }
    };
    plan.ranking.readings.iter().map(sketch).collect()
}

/// As if its name had been said, and could mean nothing else.
pub fn steps_to(world: &World, landmark: usize) -> Vec<Step> {
    let name = Name { said: world.landmarks[landmark].names[0].clone(), meant: vec![(landmark, 1.0)] };
    Crd::from_steps(vec![Step::mark(Relation::To, Place::new(Kind::Named(name)))]).steps()
}

impl Interpreter<'_> {
    pub fn explain(&self, from: Pose, text: &str) -> Explanation {
        let utterance = self.language.understand(text);
        let response = self.respond(from, &utterance);
        let ends = response.plan().map_or(&[][..], |plan| &plan.best().waypoints);
        let actions =
            |description: &Description| description.actions.iter().map(ToString::to_string).collect::<Vec<_>>();
        let steps: Vec<String> = match (&utterance.command, response.plan()) {
            (_, Some(plan)) if !plan.steps.is_empty() => plan.steps.iter().map(Step::to_string).collect(),
            (Command::Route(crd), None) => crd.steps().iter().map(Step::to_string).collect(),
            (Command::Described(description), _) => actions(description),
            _ => utterance.fallback.iter().flat_map(actions).collect(),
        };
        Explanation {
            crd: utterance.to_string(),
            steps: steps.into_iter().enumerate().map(|(index, step)| (step, ends.get(index).copied())).collect(),
            readings: response.plan().map(|plan| sketches(self.words(), self.world, plan)).unwrap_or_default(),
            outcome: response.outcome,
            confidence: response.confidence,
            reply: response.reply,
        }
    }
}

impl Dialogue {
    /// The route that is read back, or the rivals of a question.
    pub fn sketches(&self, world: &World) -> Vec<Sketch> {
        match self.awaited() {
            Some(Awaited::Yes(plan)) => sketches(self.words, world, plan).into_iter().take(1).collect(),
            Some(Awaited::Answer(plan, _)) => {
                let least = plan.ranking.readings.get(1).map_or(0.0, |second| RIVAL_SHARE * second.score);
                sketches(self.words, world, plan).into_iter().take_while(|sketch| sketch.score >= least).collect()
            }
            _ => Vec::new(),
        }
    }

    /// The label and the description of a way, if it has been offered.
    pub fn offered(&self, offer: &Offer, from: Pose) -> Option<(String, String)> {
        let is_offered = self.offered.contains(&(offer.label, offer.id));
        is_offered.then(|| (self.words.label(offer.label), self.words.offer(offer, from)))
    }

    /// It is read back like any route.
    pub fn point_at_place(&mut self, landmark: usize, situation: &Situation) -> Vec<Effect> {
        let interpreter = situation.interpreter;
        if landmark >= interpreter.world.landmarks.len() {
            return self.refuse(Phrase::NoSuchLandmark, situation.now);
        }
        let Some(from) = situation.pose else { return self.refuse(Phrase::Unsure, situation.now) };
        let steps = steps_to(interpreter.world, landmark);
        let respond = |interpreter: &Interpreter, from: Pose| match interpreter.plan(from, steps.clone()) {
            Ok(plan) => interpreter.propose(from, plan, Misgivings::default()),
            Err(failure) => interpreter.refusal(interpreter.failure(from, &failure)),
        };
        self.propose_pointed(reconsidered(respond(&interpreter, from), &steps, situation, respond), situation)
    }

    pub fn point_at_reading(&mut self, index: usize, situation: &Situation) -> Vec<Effect> {
        let Some(Awaited::Answer(plan, _)) = self.awaited() else { return Vec::new() };
        let chosen = plan.ranking.readings.get(index).map(|reading| Plan::through(plan.origin, reading.stops.clone()));
        let response = match chosen {
            Some(plan) => situation.interpreter.propose(plan.origin, plan, Misgivings::default()),
            None => situation.interpreter.refusal(Phrase::NoOtherOne),
        };
        self.propose_pointed(response, situation)
    }

    fn propose_pointed(&mut self, response: Response, situation: &Situation) -> Vec<Effect> {
        (self.active_at, self.attention.is_asleep, self.proposal) = (situation.now, false, None);
        let reply = self.pass_on(response, situation.now);
        let effects = [self.break_off(), reply].concat();
        self.kept_for_repeat(effects)
    }

    /// A goal given as a pose is read back like any other.
    pub fn propose_goal(&mut self, goal: Pose, situation: &Situation) -> Vec<Effect> {
        let route = fill!(self.words, Phrase::GoTo, place = goal);
        let reply = capitalised(&fill!(self.words, Phrase::ReadBackShort, route = route));
        let plan = Plan::through(situation.pose.unwrap_or_default(), vec![Stop::at(goal)]);
        self.pass_on(Response::sure(plan, reply), situation.now)
    }
}
