//! What is written on each topic. Poses are in radians and are not rounded, as a replay must start from the same bits.

use std::path::{Path, PathBuf};

use anyhow::Result;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use crate::base::{Attitude, Battery, Blinkers, Chair, Odometry, Point, Pose, Reading, Scan, Senses, Trouble, Twist};
use crate::drive::controls::HeadSettings;
use crate::io::storage::{Settings, full_name};
use crate::map::world::World;
use crate::safety::Presses;
use crate::session::{Audio, Checkpoint, Entry, Input};

pub const FORMAT: u64 = 1;

#[derive(Clone, Copy, PartialEq, strum::EnumIter, strum::EnumString, strum::IntoStaticStr)]
#[strum(serialize_all = "lowercase")]
pub enum Topic {
    Start,
    Input,
    Scan,
    Cycle,
    Talk,
    Audio,
}

impl Topic {
    /// The name and the JSON schema, from which a viewer learns what to draw or plot.
    pub fn schema(self) -> (&'static str, Value) {
        let of = |kind: &str| json!({"type": kind});
        let object = |properties: Value| json!({"type": "object", "properties": properties});
        let numbers = |names: &[&str]| object(names.iter().map(|name| (*name, of("number"))).collect());
        let (time, list) = (numbers(&["sec", "nsec"]), json!({"type": "array", "items": of("number")}));
        let (name, properties) = match self {
            Self::Start => ("sayway.Start", json!({"format": of("integer"), "version": of("string")})),
            Self::Input => ("sayway.Input", json!({"presses": of("integer")})),
            Self::Talk => ("sayway.Talk", json!({"speaker": of("string"), "text": of("string")})),
            Self::Cycle => {
                ("sayway.Cycle", json!({"odometry": list, "twist": list, "command": list, "presses": of("integer")}))
            }
            Self::Scan => {
                let pose = object(
                    json!({"position": numbers(&["x", "y", "z"]), "orientation": numbers(&["x", "y", "z", "w"])}),
                );
                let angles = of("number");
                (
                    "foxglove.LaserScan",
                    json!({"timestamp": time, "frame_id": of("string"), "pose": pose, "start_angle": angles, "end_angle": angles, "ranges": list, "intensities": list}),
                )
            }
            Self::Audio => {
                let data = json!({"type": "string", "contentEncoding": "base64"});
                (
                    "foxglove.RawAudio",
                    json!({"timestamp": time, "data": data, "format": of("string"), "sample_rate": of("integer"), "number_of_channels": of("integer")}),
                )
            }
        };
        (name, object(properties))
    }
}

/// What stays the same throughout a run.
#[derive(Clone, Serialize, Deserialize)]
pub struct Header {
    pub format: u64,
    pub version: String,
    /// The digest of the program. Only the same one is bound to give the same commands.
    #[serde(default)]
    pub build: String,
    /// With its digest.
    pub map: Option<(PathBuf, String)>,
    pub chair: Chair,
    #[serde(default)]
    pub head: HeadSettings,
    pub answer_window: f64,
    pub confirms_itself: bool,
}

impl Header {
    pub fn new(map: Option<(&Path, &World)>, settings: &Settings, confirms_itself: bool) -> Self {
        Self {
            format: FORMAT,
            version: env!("CARGO_PKG_VERSION").into(),
            build: build(),
            map: map.map(|(path, world)| (full_name(path), digest(world))),
            chair: settings.chair,
            head: settings.head,
            answer_window: settings.hearing.answer_window,
            confirms_itself,
        }
    }
}

pub fn build() -> String {
    format!("{:x}", Sha256::digest(std::env::current_exe().and_then(std::fs::read).unwrap_or_default()))
}

pub fn digest(world: &World) -> String {
    let grid = world.field.grid();
    let cells: Vec<u8> = grid.cells().iter().map(|&cell| cell as u8).collect();
    let zones: Vec<_> = world.zones.iter().map(|zone| (&zone.corners, zone.top_speed)).collect();
    let rest = json!([
        grid.width(),
        grid.centre(0),
        grid.centre(1),
        world.landmarks,
        world.overruled,
        zones,
        world.doors.len(),
        world.looks
    ]);
    format!("{:x}", Sha256::new().chain_update(cells).chain_update(rest.to_string()).finalize())
}

/// The first message of each file.
#[derive(Serialize, Deserialize)]
pub struct Start {
    #[serde(flatten)]
    pub header: Header,
    pub checkpoint: Checkpoint,
}

#[derive(Serialize, Deserialize)]
pub struct Given {
    pub presses: Presses,
    pub input: Input,
}

#[derive(Serialize, Deserialize)]
pub struct Cycle {
    pub presses: Presses,
    pub audio: Audio,
    /// How many errands were still being worked on.
    #[serde(default)]
    pub unfinished: u64,
    time: f64,
    odometry: [f64; 3],
    twist: [f64; 2],
    trouble: Option<Trouble>,
    battery: Option<Battery>,
    head: Option<Attitude>,
    /// The time and the scores of the EEG's reading.
    brain: Option<(f64, Vec<f64>)>,
    pose: Option<[f64; 3]>,
    pub command: [f64; 2],
}

/// It comes before its cycle. A range of 0 is no return.
#[derive(Serialize, Deserialize)]
pub struct Sweep {
    time: f64,
    origin: [f64; 3],
    angle_step: f64,
    ranges: Vec<f64>,
    hidden: Vec<Point>,
    masks: Vec<([f64; 3], Vec<[f64; 2]>)>,
}

fn exact(pose: Pose) -> [f64; 3] {
    [pose.position.x, pose.position.y, pose.heading]
}

fn restored([x, y, heading]: [f64; 3]) -> Pose {
    Pose { position: Point::new(x, y), heading }
}

#[derive(Deserialize)]
pub struct Talk {
    pub speaker: String,
    pub text: String,
}

impl Cycle {
    pub fn pose(&self) -> Option<Pose> {
        self.pose.map(restored)
    }

    pub fn senses(&self, sweep: Option<Sweep>) -> Senses {
        let scan = sweep.map(|sweep| Scan {
            time: sweep.time,
            origin: restored(sweep.origin),
            angle_step: sweep.angle_step,
            ranges: sweep.ranges.into_iter().map(|range| (range > 0.0).then_some(range)).collect(),
            hidden: sweep.hidden,
            blinkers: sweep.masks.into_iter().map(|(eye, masked)| Blinkers { eye: restored(eye), masked }).collect(),
        });
        let twist = Twist { forward: self.twist[0], turn: self.twist[1] };
        Senses {
            odometry: Odometry { time: self.time, pose: restored(self.odometry), twist },
            scan,
            trouble: self.trouble,
            battery: self.battery,
            head: self.head,
            brain: self.brain.clone().map(|(time, scores)| Reading { time, scores }),
        }
    }
}

pub fn timestamp(nanoseconds: u64) -> Value {
    json!({"sec": nanoseconds / 1_000_000_000, "nsec": nanoseconds % 1_000_000_000})
}

/// With the keys that a viewer wants beside our own.
fn sweep(scan: Scan, nanoseconds: u64) -> Result<Value> {
    let Scan { time, origin, angle_step, ranges, hidden, blinkers } = scan;
    let (end_angle, (sin, cos)) = (angle_step * (ranges.len() as f64 - 1.0), (origin.heading / 2.0).sin_cos());
    let (ranges, masks) = (
        ranges.into_iter().map(Option::unwrap_or_default).collect(),
        blinkers.into_iter().map(|one| (exact(one.eye), one.masked)).collect(),
    );
    let mut message = serde_json::to_value(Sweep { time, origin: exact(origin), angle_step, ranges, hidden, masks })?;
    let pose = json!({"position": {"x": origin.position.x, "y": origin.position.y, "z": 0}, "orientation": {"x": 0, "y": 0, "z": sin, "w": cos}});
    for (key, value) in [
        ("timestamp", timestamp(nanoseconds)),
        ("frame_id", "odometry".into()),
        ("pose", pose),
        ("start_angle", 0.into()),
        ("end_angle", end_angle.into()),
        ("intensities", json!([])),
    ] {
        message[key] = value;
    }
    Ok(message)
}

pub fn of_entry(entry: Entry, nanoseconds: u64) -> Result<Vec<(Topic, Value)>> {
    Ok(match entry {
        Entry::Input(presses, input) => vec![(Topic::Input, serde_json::to_value(Given { presses, input })?)],
        Entry::Cycle { presses, audio, unfinished, senses, pose, command } => {
            let Senses { odometry, scan, trouble, battery, head, brain } = *senses;
            let [twist, command] = [odometry.twist, command].map(|twist| [twist.forward, twist.turn]);
            let cycle = Cycle {
                presses,
                audio,
                unfinished,
                time: odometry.time,
                odometry: exact(odometry.pose),
                twist,
                trouble,
                battery,
                head,
                brain: brain.map(|reading| (reading.time, reading.scores)),
                pose: pose.map(exact),
                command,
            };
            let scan = scan.map(|scan| sweep(scan, nanoseconds)).transpose()?.map(|scan| (Topic::Scan, scan));
            scan.into_iter().chain([(Topic::Cycle, serde_json::to_value(cycle)?)]).collect()
        }
    })
}
