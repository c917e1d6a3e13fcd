//! The reverse of resolving: the steps with which a person would describe the way to a stop.

use std::f64::consts::PI;
use std::ops::Range;

use super::fuzzy::best;
use super::metered::Metered;
use super::places::sightings;
use super::run::{RunSpot, run_ahead};
use super::sighting::Sighting;
use super::state::{STRAIGHT_ON, Stance, State, angle_to, leads_to_room};
use super::stop::extend;
use super::tolerances::{BEHIND, BY_DEGREES, BY_THE_CLOCK, INTO_CORRIDOR_METRES, ROUGHLY_ALIGNED};
use crate::base::{Direction, Pose, bearing, distance, wrap};
use crate::map::Stop;
use crate::map::world::{DoorId, LandmarkKind, SpotId, Way, World};
use crate::talk::language::{Kind, Link, Name, Ordinal, Place, Relation, Step, Travel};

const MOST_EARLIER_SPOTS: usize = 200;
const HIGHEST_ORDINAL: u32 = 40;
const LEAST_DIVISOR: f64 = 1e-9;
/// A wording that fits this well needs no better one.
const CLEAR: f64 = 0.8;
const CLEAR_FOR_A_NAME: f64 = 0.3;
/// Smaller ones are not told.
const LEAST_MOVE_METRES: f64 = 0.05;
const LEAST_TURN_RADIANS: f64 = 0.05;
/// A chair parked so far beyond the last spot of its way is told the rest too.
const PARKED_FURTHER_METRES: Range<f64> = 1.2..4.0;
/// A stop within these is told by the door, the spot or the object.
const JUST_THROUGH_METRES: f64 = 1.55;
const ON_THE_SPOT_METRES: f64 = 0.8;
const AT_AN_OBJECT_METRES: f64 = 0.6;
/// A stop within this of where taking a corridor ends goes without saying.
const UNSAID_METRES: f64 = 0.7;
/// Distances are told in whole metres, rounded down unless they are this near the next.
const ROUNDED_UP_METRES: f64 = 0.05;

/// A way too intricate to tell is given as the crow flies. No ranking has such a way for its best reading.
pub fn describe(world: &World, from: Pose, stop: &Stop) -> Vec<Step> {
    let world = Metered::new(world);
    let steps = way_to(&world, from, stop);
    if world.budget.is_overdrawn() { as_the_crow_flies(from, stop) } else { steps }
}

pub fn way_to(world: &Metered, from: Pose, stop: &Stop) -> Vec<Step> {
    let is_of_this_world = stop.spots.iter().max().is_some_and(|last| last.index() < world.topology.spots().len());
    let Some(start) = State::start(world, from).filter(|_| !stop.is_measured && is_of_this_world) else {
        return as_the_crow_flies(from, stop);
    };
    // The chair may park some way into a side corridor.
    let mut spots = stop.spots.clone();
    let parked_at = world.spot_at(stop.pose.position).zip(spots.last().copied());
    let further = parked_at.and_then(|(parked, last)| world.shortest_way(last, parked));
    extend(&mut spots, further.filter(|(metres, _)| PARKED_FURTHER_METRES.contains(metres)));
    let mut guide = Guide { world, state: start, ahead: &spots[1..], steps: Vec::new(), turned_into: None };
    while !guide.ahead.is_empty() && world.budget.spend(1) && guide.advance(stop).is_some() {}
    let object = stop.landmark.filter(|&landmark| world.landmarks[landmark].kind == LandmarkKind::Object);
    if let Some(object) = object.map(|landmark| guide.named(landmark))
        && guide.steps.last().and_then(Step::as_mark).is_none_or(|(_, last)| *last != object)
    {
        guide.steps.push(Step::mark(Relation::To, object));
    }
    if guide.steps.is_empty() {
        return as_the_crow_flies(from, stop);
    }
    let last_turn = wrap(stop.pose.heading - guide.state.pose.heading);
    // A closing turn toward a door would be taken for going in.
    let faces_a_corridor = spots.last().is_some_and(|&spot| world.layout.hop_toward(spot, stop.pose.heading).is_some());
    if last_turn.abs() > ROUGHLY_ALIGNED && stop.landmark.is_none() && faces_a_corridor {
        guide.steps.push(Step::turn(coarse(last_turn)));
    }
    guide.steps
}

/// A turn, a straight move and a turn.
fn as_the_crow_flies(from: Pose, stop: &Stop) -> Vec<Step> {
    let metres = distance(from.position, stop.pose.position);
    let course = if metres < LEAST_MOVE_METRES {
        from.heading
    } else {
        bearing(from.position, stop.pose.position) + if stop.reversing { PI } else { 0.0 }
    };
    let turn = |angle: f64| {
        (wrap(angle).abs() > LEAST_TURN_RADIANS)
            .then(|| Step::turn(Direction { angle: wrap(angle), grain: BY_DEGREES }))
    };
    let signed = if stop.reversing { -metres } else { metres };
    let travel = (metres >= LEAST_MOVE_METRES).then_some(Step::Travel(Travel::Metres(signed)));
    [turn(course - from.heading), travel, turn(stop.pose.heading - course)].into_iter().flatten().collect()
}

pub fn coarse(angle: f64) -> Direction {
    match angle.abs() {
        size if size < STRAIGHT_ON => Direction::FRONT,
        size if size > BEHIND => Direction::BACK,
        _ if angle > 0.0 => Direction::LEFT,
        _ => Direction::RIGHT,
    }
}

fn on_its_side(kind: Kind, here: RunSpot, way: Way) -> Place {
    Place { side: Some(coarse(here.angle_of(way))), ..Place::new(kind) }
}

/// Tells the way step by step, and keeps track of where a listener would be.
struct Guide<'a> {
    world: &'a Metered<'a>,
    state: State,
    /// The spots still to pass.
    ahead: &'a [SpotId],
    steps: Vec<Step>,
    /// The first spot of the corridor that the listener has just been told to take.
    turned_into: Option<SpotId>,
}

impl Guide<'_> {
    fn way_from(&self, spot: SpotId, index: usize) -> Option<Way> {
        self.world.topology.ways(spot).find(|way| Some(&way.to) == self.ahead.get(index))
    }

    /// Describes the way as far as its next change of direction. Of two calls in a row, one at least passes a spot.
    fn advance(&mut self, stop: &Stop) -> Option<()> {
        let (world, first) = (self.world, self.way_from(self.state.spot, 0)?);
        if self.state.is_in_room(world) {
            self.steps.push(self.out_of_the_room(first));
            return self.take(self.state.spot, first, 0);
        }
        let turn = coarse(wrap(first.heading - self.state.pose.heading));
        if turn != Direction::FRONT && (first.door.is_none() || turn == Direction::BACK) {
            self.steps.push(Step::turn(turn));
            let stance = if turn == Direction::BACK { self.state.stance } else { Stance::Turned };
            self.state = self.state.facing(first.heading).with_stance(stance);
        }
        let mut index = 0;
        for here in run_ahead(world, self.state.spot, self.state.pose) {
            let Some(way) = self.way_from(here.spot, index) else { return self.finish(here, stop) };
            let is_last_door = way.door.is_some()
                && index + 2 >= self.ahead.len()
                && distance(world.topology[way.to].position, stop.pose.position) < JUST_THROUGH_METRES;
            if here.onward.is_none_or(|onward| onward.to != way.to) || here.corner().is_some() || is_last_door {
                // Where two ways leave on one heading, facing the right one does not yet make it the way on.
                if index == 0 && self.turned_into == Some(way.to) {
                    self.state = State::on(world, way.to, way.heading, Stance::Moving);
                    (self.ahead, self.turned_into) = (&self.ahead[1..], None);
                    return if self.ahead.is_empty() {
                        self.finish(run_ahead(world, way.to, self.state.pose)[0], stop)
                    } else {
                        Some(())
                    };
                }
                let kind = match way.door {
                    Some(_) if world.is_doorway(way) => Kind::Door,
                    Some(_) if leads_to_room(world, way) => Kind::Room,
                    _ => Kind::Corridor,
                };
                let place = self.numbered(on_its_side(kind, here, way), |found| found.is_way(way));
                self.steps.push(Step::mark(Relation::Into, place));
                return self.take(here.spot, way, index);
            }
            index += if way.door.is_some() { 2 } else { 1 };
        }
        None
    }

    fn out_of_the_room(&self, way: Way) -> Step {
        if self.world.topology.ways(self.state.spot).count() == 1 {
            return Step::mark(Relation::OutOf, Place::new(Kind::Room));
        }
        let seen_at =
            Direction { angle: angle_to(self.state.pose, self.world.topology[way.to].position), grain: BY_THE_CLOCK };
        let side = Some(Direction::clock(seen_at.hour()));
        let kind = if self.world.is_doorway(way) { Kind::Door } else { Kind::Room };
        let door = |ordinal: Option<Ordinal>| Place { side, ordinal, ..Place::new(kind.clone()) };
        let name = way.door.and_then(|door| self.name_of(self.state.spot, door));
        if let Some(name) = name.clone().filter(|_| kind == Kind::Room) {
            return Step::mark(Relation::To, name);
        } else if kind == Kind::Room && !leads_to_room(self.world, way) {
            return Step::mark(Relation::To, Place::new(Kind::Corridor));
        }
        let by_name = name.map(|name| Place::new(Kind::Door).with_link(Link::Of, name));
        let wordings = [door(None)].into_iter().chain(by_name).chain([1, 2].map(|nth| door(Some(Ordinal::Nth(nth)))));
        Step::mark(Relation::Into, self.clearest(wordings, |found| found.is_way(way)))
    }

    fn take(&mut self, spot: SpotId, way: Way, index: usize) -> Option<()> {
        let turned = State::on(self.world, spot, way.heading, Stance::Turned);
        self.state = if way.door.is_some() { State::through(self.world, way)? } else { turned };
        self.turned_into = way.door.is_none().then_some(way.to);
        self.ahead = self.ahead.get(index + if way.door.is_some() { 2 } else { 0 }..)?;
        Some(())
    }

    /// The last stretch ends in a corridor: at whatever can be named there, or else after so many metres.
    fn finish(&mut self, here: RunSpot, stop: &Stop) -> Option<()> {
        let spot = here.spot;
        let topology = &self.world.topology;
        let is_here = |found: &Sighting| found.spot == spot;
        let door = topology.ways(spot).find(|way| self.world.is_doorway(*way) && here.angle_of(*way).abs() < BEHIND);
        let is_on_spot = distance(topology[spot].position, stop.pose.position) < ON_THE_SPOT_METRES;
        let name = stop
            .door
            .and_then(|door| self.name_of(spot, door))
            .filter(|name| self.clarity(name, is_here) > CLEAR_FOR_A_NAME)
            .or_else(|| self.object_at(spot, stop));
        let place = match door {
            _ if name.is_some() && (is_on_spot || stop.landmark.is_some()) => name,
            _ if !is_on_spot || stop.landmark.is_some() => None,
            _ if topology.is_junction(spot) => Some(self.numbered(Place::new(Kind::Junction), is_here)),
            _ if self.clarity(&Place::new(Kind::End), is_here) > CLEAR => Some(Place::new(Kind::End)),
            Some(door) => Some(self.numbered(on_its_side(Kind::Door, here, door), is_here)),
            None => None,
        };
        let metres = here.along + here.pose.to_local(stop.pose.position).x;
        let has_just_turned_in = matches!(self.steps.last().and_then(Step::as_mark), Some((Relation::Into, way)) if way.kind == Kind::Corridor);
        let goes_without_saying = has_just_turned_in && (metres - INTO_CORRIDOR_METRES).abs() < UNSAID_METRES;
        let last = place.map_or(Step::Travel(Travel::Metres((metres + ROUNDED_UP_METRES).floor().max(1.0))), |place| {
            Step::mark(Relation::Until, place)
        });
        self.steps.extend((!goes_without_saying).then_some(last));
        self.state.pose = here.pose;
        None
    }

    /// The object that a stop is at, if a listener would not take it for a namesake.
    fn object_at(&self, spot: SpotId, stop: &Stop) -> Option<Place> {
        let (layout, landmarks) = (&self.world.layout, &self.world.landmarks);
        let is_stopped_at = |landmark: &&usize| {
            landmarks[**landmark].kind == LandmarkKind::Object
                && (stop.landmark == Some(**landmark)
                    || distance(landmarks[**landmark].position, stop.pose.position) < AT_AN_OBJECT_METRES)
        };
        let &landmark = layout.sights(spot).iter().find(is_stopped_at)?;
        let line = layout.line(self.state.spot, self.state.pose.heading).map(|hop| hop.to);
        let earlier = line.take_while(|&place| place != spot).chain([self.state.spot]).take(MOST_EARLIER_SPOTS);
        let mut passed = earlier.flat_map(|place| layout.sights(place));
        let is_the_first = passed.all(|&other| landmarks[other].names[0] != landmarks[landmark].names[0]);
        is_the_first.then(|| self.named(landmark))
    }

    fn named(&self, landmark: usize) -> Place {
        let said = self.world.landmarks[landmark].names[0].clone();
        Place::new(Kind::Named(Name { said, meant: vec![(landmark, 1.0)] }))
    }

    /// A door by its own name, or by that of the room behind it.
    fn name_of(&self, spot: SpotId, door: DoorId) -> Option<Place> {
        let way = self.world.topology.ways(spot).find(|way| way.door == Some(door))?;
        let room = || self.world.landmark_at(State::through(self.world, way)?.spot, LandmarkKind::Room);
        let landmark = self.world.landmark_at(way.to, LandmarkKind::Door).or_else(room)?;
        Some(self.named(landmark))
    }

    /// By how much a listener would prefer the one meant to any other.
    fn clarity(&self, place: &Place, is_meant: impl Fn(&Sighting) -> bool) -> f64 {
        let (meant, others): (Vec<_>, Vec<_>) =
            sightings(self.world, &self.state, place).into_iter().partition(|(found, _)| is_meant(found));
        let [meant, other] = [meant, others].map(|found| best(found.into_iter().map(|(_, fit)| fit)));
        meant * meant / (meant + other).max(LEAST_DIVISOR)
    }

    /// The first wording that leaves no doubt, or else the one that leaves least.
    fn clearest(&self, candidates: impl Iterator<Item = Place>, is_meant: impl Fn(&Sighting) -> bool + Copy) -> Place {
        let mut best = (Place::new(Kind::Any), -1.0);
        for candidate in candidates {
            let fit = self.clarity(&candidate, is_meant);
            if fit > CLEAR {
                return candidate;
            } else if fit > best.1 {
                best = (candidate, fit);
            }
        }
        best.0
    }

    /// The place with the number, or none, under which a listener would pick the one meant.
    fn numbered(&self, place: Place, is_meant: impl Fn(&Sighting) -> bool + Copy) -> Place {
        let at_the_end = Place { side: None, links: vec![(Link::Beside, Place::new(Kind::End))], ..place.clone() };
        let numbers = (1..=HIGHEST_ORDINAL)
            .map(|nth| Some(Ordinal::Nth(nth)))
            .chain([None])
            .map(|ordinal| Place { ordinal, ..place.clone() });
        self.clearest((place.side == Some(Direction::FRONT)).then_some(at_the_end).into_iter().chain(numbers), is_meant)
    }
}
