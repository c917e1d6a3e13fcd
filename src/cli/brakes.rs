//! `sayway brakes`: measures how a real chair stops, and gives the `braking` and `reaction` for its settings.

use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};

use crate::base::{CYCLE, Chair, SENSING, SLOWEST_REACTION, Twist, WEAKEST_BRAKING, distance};
use crate::io::devices::Hardware;
use crate::io::storage::Settings;
use crate::io::terminal;
use crate::map::locate::Reckoner;
use crate::runtime::options::DeviceOptions;
use crate::runtime::shutdown::Shutdown;
use crate::safety::{Fences, Guard, MotorCommand, StopButton, Verdict};
use crate::session::Rig;

/// Shares of the top speed.
const RUNS: [f64; 3] = [0.35, 0.7, 1.0];
/// Seconds: of looking before a run, of steady driving before the stop, and after which it must have stopped.
const LOOKING: f64 = 1.0;
const STEADY: f64 = 1.0;
const LONGEST_STOP: f64 = 6.0;
const ACCELERATION: f64 = 0.5;
/// The share of the measured braking that is relied on, for other floors and loads.
const SURE_SHARE: f64 = 0.75;
/// Metres a second squared. No floor is trusted for more.
const MOST_BRAKING: f64 = 2.0;
/// Metres for braking and to spare, and the metres a second below which a chair has not set off.
const RUN_OUT: f64 = 1.5;
const STANDING: f64 = 0.02;
/// The figures are given in twentieths, rounded to the safe side.
const STEPS: f64 = 20.0;

/// The speed when the chair was told to stop, and the metres that it then went on.
#[derive(Clone, Copy, Debug)]
struct Stopping {
    speed: f64,
    metres: f64,
}

pub fn run(devices: &DeviceOptions, settings: &Settings) -> Result<()> {
    let wiring = devices.wiring(settings)?.context("give `--chair` and `--lidar`, or settings that name them")?;
    let (button, chair) = (StopButton::default(), settings.chair);
    let (shutdown, mut hardware) = (Shutdown::watch(&button)?, Hardware::open(&wiring, button.clone())?);
    shutdown.guard(hardware.closer());
    hardware.start_up().map_or(Ok(()), Err)?;
    terminal::prompt(
        "Load the seat with the rider's weight, but with nobody. Use the smoothest floor that the chair will meet.",
    );
    let mut stoppings = Vec::new();
    for speed in RUNS.map(|share| share * chair.top_speed) {
        let room = (speed * (speed / ACCELERATION + STEADY + SLOWEST_REACTION) + RUN_OUT).ceil();
        terminal::prompt(&format!(
            "The chair will drive ahead at {speed:.2} m/s and stop. Face it to a wall {room} m away, and type yes."
        ));
        ensure!(terminal::is_answered_yes()?, "nothing is measured, as the answer was not yes");
        let began = Instant::now();
        let wait = |now: f64| std::thread::sleep(Duration::from_secs_f64(now).saturating_sub(began.elapsed()));
        let stopping = stop_from(&mut hardware, &chair, &button, speed, wait);
        hardware.send(MotorCommand::STOP);
        hardware.set_in_charge(false);
        let stopping = stopping?;
        terminal::prompt(&format!("From {:.2} m/s it stopped in {:.2} m.", stopping.speed, stopping.metres));
        stoppings.push(stopping);
    }
    let (braking, reaction) = fitted(&stoppings)?;
    terminal::prompt("Put these under [chair] in the settings:");
    terminal::line(&format!("braking = {braking:.2}"))?;
    terminal::line(&format!("reaction = {reaction:.2}"))
}

/// Through the safety layer. The lidar measures the way, so wheels that skid do not shorten it.
fn stop_from(
    rig: &mut impl Rig,
    chair: &Chair,
    button: &StopButton,
    speed: f64,
    wait: impl Fn(f64),
) -> Result<Stopping> {
    let mut guard = Guard::new(Chair { reaction: SLOWEST_REACTION, ..*chair }, Fences::default());
    let mut reckoner = Reckoner::default();
    let (stop_at, mut told) = (LOOKING + speed / ACCELERATION + STEADY, None);
    guard.stop_button().press_until(button.presses());
    guard.release(button.presses());
    rig.set_in_charge(true);
    for now in (0..).map(|cycle: u32| f64::from(cycle) * CYCLE).take_while(|now| *now < stop_at + LONGEST_STOP) {
        wait(now);
        let mut senses = rig.sense(now);
        senses.trouble.map_or(Ok(()), Err)?;
        reckoner.correct(&mut senses.odometry, senses.scan.as_mut()).into_iter().for_each(|travel| guard.feel(travel));
        senses.scan.iter().for_each(|scan| guard.see(scan, senses.odometry.pose));
        guard.stop_button().press_until(button.presses());
        let odometry = senses.odometry;
        if now >= stop_at {
            rig.send(MotorCommand::STOP);
            let from = *told.get_or_insert(odometry);
            if odometry.twist.is_still() {
                return Ok(Stopping {
                    speed: from.twist.forward,
                    metres: distance(from.pose.position, odometry.pose.position),
                });
            }
        } else if now >= LOOKING {
            let wish = Twist { forward: speed.min(ACCELERATION * (now - LOOKING)), turn: 0.0 };
            let (command, verdict) = guard.vet(wish, &odometry, None, now);
            ensure!(
                verdict == Verdict::Passed,
                "the safety layer ended the run ({verdict:?}); give the chair more room"
            );
            rig.send(command);
        }
    }
    bail!("the chair had not stopped after {LONGEST_STOP} s")
}

/// The braking and the reaction that cover every stop.
fn fitted(stoppings: &[Stopping]) -> Result<(f64, f64)> {
    let seconds = |stopping: &Stopping| stopping.metres / stopping.speed;
    let (slow, fast) = stoppings.first().zip(stoppings.last()).context("there was no run")?;
    ensure!(slow.speed > STANDING && fast.speed > slow.speed, "the chair did not reach the speeds that it was told");
    let measured = (fast.speed - slow.speed) / (2.0 * (seconds(fast) - seconds(slow)).max(1e-6));
    let braking = ((SURE_SHARE * measured).min(MOST_BRAKING) * STEPS).floor() / STEPS;
    ensure!(
        braking >= WEAKEST_BRAKING,
        "the chair brakes with {measured:.2} m/s2, which is too weak to drive it safely"
    );
    let delay = stoppings.iter().map(|run| seconds(run) - run.speed / (2.0 * braking)).fold(0.0, f64::max);
    let reaction = ((SENSING + delay) * STEPS).ceil() / STEPS;
    ensure!(
        reaction <= SLOWEST_REACTION,
        "the chair takes {delay:.2} s to begin braking, which is too slow to drive it safely"
    );
    Ok((braking, reaction))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::{DistanceField, Grid, Occupancy, Pose};
    use crate::sim::Simulator;

    fn measure(real: &Chair, room: usize) -> Result<Vec<Stopping>> {
        let field = DistanceField::new(Grid::new((20 * room, 60), 0.05, Pose::default(), |_, _| Occupancy::Free));
        let one = |speed| {
            let mut simulator = Simulator::of(&field, Pose::from_degrees(0.5, 1.5, 0.0), real);
            stop_from(&mut simulator, &Chair::default(), &StopButton::default(), speed, |_| ())
        };
        RUNS.into_iter().map(one).collect()
    }

    #[test]
    fn the_figures_cover_each_stop_and_are_worse_for_a_worse_chair() {
        let figures = [(1.0, 0.3), (0.5, 0.6)].map(|(braking, reaction)| {
            let stoppings = measure(&Chair { braking, reaction, ..Chair::default() }, 7).unwrap();
            let (braking, reaction) = fitted(&stoppings).unwrap();
            for Stopping { speed, metres } in stoppings {
                let allowed = speed * (reaction - SENSING) + speed * speed / (2.0 * braking);
                assert!(metres <= allowed + 1e-9 && allowed < 1.5 * metres + 0.05, "{metres} m for {allowed}");
            }
            (braking, reaction)
        });
        assert!(figures[1].0 < 0.65 * figures[0].0 && figures[1].1 > figures[0].1 + 0.2, "{figures:?}");
    }

    #[test]
    fn a_wall_too_near_and_a_chair_too_weak_give_no_figures() {
        assert!(measure(&Chair::default(), 3).unwrap_err().to_string().contains("more room"));
        let coasting = [(0.35, 0.3), (1.0, 2.5)].map(|(speed, metres)| Stopping { speed, metres });
        assert!(fitted(&coasting).unwrap_err().to_string().contains("too weak"));
    }
}
