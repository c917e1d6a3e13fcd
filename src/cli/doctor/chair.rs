//! The doctor's checks of a real chair: that its devices answer, what to mask, and that its wheels turn the right way.

use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};

use crate::base::{CYCLE, Chair, Lidar, Pose, Scan, Senses, Twist, bearing};
use crate::io::devices::Hardware;
use crate::io::terminal;
use crate::safety::{Fences, Guard, MotorCommand, StopButton, Verdict};
use crate::session::Rig;

const SPIN_CYCLES: u32 = 40;
const CYCLES_FOR_A_SCAN: u32 = 20;
/// Metres from the outline within which a return is the chair's own.
const OWN: f64 = 0.02;
/// Degrees: own returns nearer together are one sector, which is masked with a margin.
const SECTOR_GAP: i32 = 10;
const SECTOR_MARGIN: i32 = 3;
/// By how much the wheels' count may miss what they were told.
const MISCOUNT_METRES: f64 = 0.1;
const MISCOUNT_RADIANS: f64 = 0.2;
const MOVES: [(&str, Twist); 2] = [
    ("both wheels turn forward", Twist { forward: 0.15, turn: 0.0 }),
    ("the right wheel turns forward and the left backward", Twist { forward: 0.0, turn: 0.3 }),
];

fn next(hardware: &mut Hardware) -> Result<Senses> {
    std::thread::sleep(Duration::from_secs_f64(CYCLE));
    let senses = hardware.sense(0.0);
    senses.trouble.map_or(Ok(senses), |trouble| Err(trouble.into()))
}

pub fn devices(hardware: &mut Hardware, chair: &Chair, lidar: &Lidar) -> Result<String> {
    hardware.start_up().map_or(Ok(()), Err)?;
    let mut tries = (0..CYCLES_FOR_A_SCAN).map(|_| next(hardware));
    let senses =
        tries.find(|senses| !senses.as_ref().is_ok_and(|senses| senses.scan.is_none())).context("no scan came")??;
    let (scan, pose) = (senses.scan.unwrap_or_default(), senses.odometry.pose);
    let own = sectors_inside(&scan, pose, chair, lidar);
    ensure!(own.is_empty(), "the lidar sees the chair or its rider; add {own:?} to `masked`");
    let nearest =
        scan.points().map(|point| pose.to_local(point)).min_by(|a, b| chair.gap(*a).total_cmp(&chair.gap(*b)));
    let nearest = nearest.context("the lidar sees nothing")?;
    let battery = senses.battery.map_or("unknown".into(), |battery| format!("{} %", battery.charge));
    Ok(format!(
        "battery {battery}; of {} returns the nearest is {:.2} m ahead of the rear axle and {:.2} m to its left",
        scan.points().count(),
        nearest.x,
        nearest.y
    ))
}

/// In the form of the `masked` setting, with a few degrees to spare.
fn sectors_inside(scan: &Scan, pose: Pose, chair: &Chair, lidar: &Lidar) -> Vec<[i32; 2]> {
    let inside = scan.points().map(|point| pose.to_local(point)).filter(|&point| chair.gap(point) < OWN);
    let mut degrees: Vec<i32> = inside
        .map(|point| bearing(lidar.eye(Pose::default()).position, point).to_degrees().rem_euclid(360.0) as i32)
        .collect();
    degrees.sort_unstable();
    degrees
        .chunk_by(|a, b| b - a < SECTOR_GAP)
        .map(|run| [run[0] - SECTOR_MARGIN, run[run.len() - 1] + 1 + SECTOR_MARGIN])
        .collect()
}

/// Turns the wheels slowly, through the safety layer, once the engineer has said that they are off the floor.
pub fn wheels(hardware: &mut Hardware, chair: &Chair, button: &StopButton) -> Result<String> {
    terminal::prompt("The wheels will turn. With nobody in the chair and both drive wheels off the floor, type yes.");
    ensure!(terminal::is_answered_yes()?, "not checked, as the answer was not yes");
    let (mut guard, presses) = (Guard::new(*chair, Fences::default()), button.presses());
    for (sight, wish) in MOVES {
        terminal::line(&format!("Look: {sight}."))?;
        let mut poses = Vec::new();
        for cycle in 0..2 * SPIN_CYCLES {
            let senses = next(hardware)?;
            senses.scan.iter().for_each(|scan| guard.see(scan, senses.odometry.pose));
            guard.release(presses);
            let (command, verdict) = guard.vet(wish, &senses.odometry, None, 0.0);
            let is_spinning = (SPIN_CYCLES / 2..SPIN_CYCLES * 3 / 2).contains(&cycle);
            if is_spinning && !matches!(verdict, Verdict::Passed | Verdict::Unseen) {
                bail!("the safety layer did not let the wheels turn ({verdict:?}); clear half a metre round the chair");
            }
            hardware.send(if is_spinning { command } else { MotorCommand::STOP });
            poses.push(senses.odometry.pose);
        }
        let (counted, expected) =
            (poses[0].step_to(poses[poses.len() - 1]), Pose::default().moved(wish, f64::from(SPIN_CYCLES) * CYCLE));
        let off = expected.step_to(counted);
        ensure!(
            off.position.coords.norm() < MISCOUNT_METRES && off.heading.abs() < MISCOUNT_RADIANS,
            "the wheels counted a move of {counted} where {expected} was ordered"
        );
    }
    Ok("they count what they are told; check that you saw the same".into())
}
