//! `sayway emulate`: the emulated devices on pseudo-terminals, in real time.

use std::io::Write;
use std::os::unix::fs::symlink;
use std::path::PathBuf;
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use serde_json::json;
use tokio_serial::{SerialPort, SerialStream};

use super::drive;
use crate::base::{ChairKind, LidarKind, Pose};
use crate::io::storage::{Settings, load_world};
use crate::io::terminal;
use crate::runtime::ride_log::create_trace;
use crate::runtime::shutdown::Shutdown;
use crate::safety::StopButton;
use crate::sim::emulation::{Emulator, HELP, Mishap};

const STEP: Duration = Duration::from_millis(4);
const TRACING: f64 = 0.05;

#[derive(clap::Args)]
pub struct Options {
    /// The building: a ROS map's YAML file, a route graph's JSON file, or `demo`
    #[arg(long, value_name = "FILE")]
    map: PathBuf,
    /// Where the chair starts: x,y,heading in metres and degrees
    #[arg(long, value_name = "POSE", allow_hyphen_values = true)]
    from: Pose,
    /// whill (a CR2), whill-cr or mcu
    #[arg(long, value_name = "KIND", default_value = "whill")]
    chair: ChairKind,
    /// rplidar, ld06 or ld19; twice for two
    #[arg(long, value_name = "KIND", default_value = "rplidar")]
    lidar: Vec<LidarKind>,
    /// The folder for the ports' names [default: a temporary one]
    #[arg(long, value_name = "DIR")]
    ports: Option<PathBuf>,
    /// Simulated people, as rows of t,id,x,y
    #[arg(long, value_name = "CSV")]
    crowd: Option<PathBuf>,
    /// Write the true pose, and whether the joystick works, as JSON lines
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,
}

/// A name that stays, for a pseudo-terminal that is made anew each time that it is plugged in.
struct Socket {
    name: PathBuf,
    /// Our end, and the host's, which is held so that ours stays open.
    ends: Option<(SerialStream, SerialStream)>,
}

impl Socket {
    fn plug(&mut self, is_plugged: bool) -> Result<()> {
        if is_plugged != self.ends.is_some() {
            ensure!(
                self.name.is_symlink() || !self.name.exists(),
                "{}: a file of that name is in the way",
                self.name.display()
            );
            _ = std::fs::remove_file(&self.name);
            self.ends = is_plugged.then(SerialStream::pair).transpose()?;
            if let Some(far) = self.ends.as_ref().and_then(|(_, far)| far.name()) {
                symlink(far, &self.name).with_context(|| self.name.display().to_string())?;
            }
        }
        Ok(())
    }

    /// What nobody reads is lost, as on a wire.
    fn exchange(&mut self, device: impl FnOnce(&[u8]) -> Vec<u8>) {
        let mut heard = [0; 1024];
        let count = self.ends.as_mut().and_then(|(near, _)| near.try_read(&mut heard).ok()).unwrap_or(0);
        let said = device(&heard[..count]);
        _ = self.ends.as_mut().filter(|_| !said.is_empty()).map(|(near, _)| near.try_write(&said));
    }
}

impl Drop for Socket {
    fn drop(&mut self) {
        _ = self.plug(false);
    }
}

pub fn run(options: &Options, settings: &Settings) -> Result<()> {
    let (world, scratch) = (load_world(&options.map)?, tempfile::tempdir()?);
    let simulator = drive::simulator((&options.map, &world), options.from, options.crowd.as_deref(), settings)?;
    ensure!(
        options.lidar.len() <= settings.lidars.len(),
        "each `--lidar` needs a `[[lidar]]` table in the settings, which says where it sits"
    );
    let kinds: Vec<_> = options.lidar.iter().copied().cycle().take(settings.lidars.len()).collect();
    let (mut emulator, folder) =
        (Emulator::new(simulator, options.chair, &kinds), options.ports.as_deref().unwrap_or(scratch.path()));
    std::fs::create_dir_all(folder).with_context(|| folder.display().to_string())?;
    let runtime = tokio::runtime::Builder::new_current_thread().enable_io().build()?;
    let (_inside, shutdown) = (runtime.enter(), Shutdown::watch(&StopButton::default())?);
    let names = ["chair", "lidar", "lidar2"][..=kinds.len()].iter().chain(&["switch"]);
    let mut sockets: Vec<Socket> = names.map(|name| Socket { name: folder.join(name), ends: None }).collect();
    sockets.iter_mut().try_for_each(|socket| socket.plug(true))?;
    let port = |index: usize| sockets[index].name.display();
    let lidars = kinds.iter().zip(1..).map(|(kind, index)| format!("--lidar {kind}:{} ", port(index)));
    terminal::line(&format!(
        "--chair {}:{} {}--stop-switch {}",
        options.chair,
        port(0),
        lidars.collect::<String>(),
        port(kinds.len() + 1)
    ))?;
    tracing::info!("give those options to `sayway drive`. To rehearse a fault, type: {HELP}");
    let mut trace = create_trace(options.trace.as_deref())?;
    let (mishaps, began, mut traced_at) = (typed_mishaps(), Instant::now(), -TRACING);
    while !shutdown.is_due() {
        mishaps.try_iter().for_each(|mishap| emulator.inflict(mishap));
        let now = began.elapsed().as_secs_f64();
        for (device, socket) in sockets.iter_mut().enumerate() {
            socket.plug(!emulator.is_unplugged(device))?;
            socket.exchange(|heard| emulator.exchange(device, heard, now));
        }
        if let Some(trace) = trace.as_mut().filter(|_| now - traced_at >= TRACING) {
            let line =
                json!({"t": now, "pose": emulator.simulator.true_pose(), "joystick": !emulator.is_host_in_charge()});
            trace.write_all(format!("{line}\n").as_bytes())?;
            traced_at = now;
        }
        std::thread::sleep(STEP);
    }
    Ok(())
}

fn typed_mishaps() -> Receiver<Mishap> {
    let (sender, mishaps) = channel();
    std::thread::spawn(move || {
        for line in std::io::stdin().lines().map_while(Result::ok).filter(|line| !line.trim().is_empty()) {
            match line.parse() {
                Ok(mishap) => _ = sender.send(mishap),
                Err(cause) => tracing::warn!("{line:?}: {cause}"),
            }
        }
    });
    mishaps
}
