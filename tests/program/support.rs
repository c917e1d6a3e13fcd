use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use serde_json::Value;
use tempfile::TempDir;

pub fn project(path: &str) -> String {
    format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))
}

/// A folder of its own to run the program in.
pub struct Scratch(TempDir);

impl Scratch {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.0.path());
        command
    }

    pub fn sayway(&self, arguments: &[&str]) -> Command {
        let mut command = self.command(env!("CARGO_BIN_EXE_sayway"));
        command.args(arguments).env_remove("SAYWAY_SETTINGS").env_remove("SAYWAY_RIDER");
        // No test reaches the machine's own sound devices or speech daemon.
        command.env("ALSA_CONFIG_PATH", self.path("alsa.conf")).env("SPEECHD_CMD", "/bin/false");
        command.env("SPEECHD_ADDRESS", format!("unix_socket:{}", self.path("speechd.sock").display()));
        command
    }

    /// Standard output of a run that must succeed.
    pub fn run(&self, arguments: &[&str]) -> String {
        succeeded(self.sayway(arguments).output().unwrap())
    }

    /// Standard error of a run that must fail, and not by a panic.
    pub fn error(&self, arguments: &[&str]) -> String {
        let output = self.sayway(arguments).output().unwrap();
        let message = String::from_utf8(output.stderr).unwrap();
        assert!(matches!(output.status.code(), Some(1 | 2)), "{arguments:?} gave {}: {message}", output.status);
        message
    }

    /// Writes `name` as a WAV file of a synthetic voice.
    pub fn speak(&self, name: &str, voice: &str, text: &str) {
        succeeded(self.command("flite").args(["-voice", voice, "-t", text, "-o", name]).output().unwrap());
    }

    pub fn sox(&self, arguments: &str) {
        succeeded(self.command("sox").arg("-R").args(arguments.split(' ')).output().unwrap());
    }

    /// Makes the raw samples in `name` the default microphone. `layout` is in ALSA's words.
    pub fn microphone(&self, name: &str, layout: &str) {
        let file = format!(
            "type file slave.pcm {{ type null }} file \"/dev/null\" format raw infile \"{}\"",
            self.path(name).display()
        );
        self.write("alsa.conf", format!("pcm.!default {{ type plug slave {{ pcm {{ {file} }} {layout} }} }}"));
    }

    pub fn trace(&self) -> Vec<[f64; 3]> {
        json_lines(&self.read("trace.jsonl")).iter().map(|row| pose(&row["pose"])).collect()
    }

    pub fn copy_ward(&self) {
        for name in ["ward.yaml", "ward.png", "ward.landmarks.json"] {
            std::fs::copy(Path::new(&project("maps")).join(name), self.path(name)).unwrap();
        }
    }
}

/// Only a hang takes this long.
pub const PATIENCE: Duration = Duration::from_secs(60);

/// A program that is typed to and read from while it runs. It is killed when it is dropped.
pub struct Running {
    pub child: Child,
    lines: Receiver<String>,
}

impl Running {
    pub fn start(mut command: Command) -> Self {
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (output, (printed, lines)) = (child.stdout.take().unwrap(), channel());
        std::thread::spawn(move || {
            BufReader::new(output).lines().map_while(Result::ok).try_for_each(|line| printed.send(line))
        });
        Self { child, lines }
    }

    pub fn type_line(&mut self, line: &str) -> &mut Self {
        writeln!(self.child.stdin.as_ref().unwrap(), "{line}").unwrap();
        self
    }

    /// Passes over lines up to one that begins so.
    #[track_caller]
    pub fn expect(&mut self, start: &str) -> String {
        let mut passed = Vec::new();
        loop {
            match self.lines.recv_timeout(PATIENCE) {
                Ok(line) if line.starts_with(start) => return line,
                Ok(line) => passed.push(line),
                Err(_) => panic!("no {start:?} after {passed:?}"),
            }
        }
    }

    pub fn signal(&mut self, name: &str) -> &mut Self {
        succeeded(Command::new("sh").args(["-c", &format!("kill -s {name} {}", self.child.id())]).output().unwrap());
        self
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

pub fn succeeded(output: Output) -> String {
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

pub fn json_lines(text: &str) -> Vec<Value> {
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

pub fn pose(value: &Value) -> [f64; 3] {
    serde_json::from_value(value.clone()).unwrap()
}

pub fn cases(building: &str) -> Vec<Value> {
    json_lines(&std::fs::read_to_string(project(&format!("corpus/{building}.jsonl"))).unwrap())
}

/// Whether a pose lies in a case's goal, a convex counter-clockwise polygon, and has its heading.
pub fn reaches(case: &Value, [x, y, heading]: [f64; 3]) -> bool {
    let corners: Vec<[f64; 2]> = serde_json::from_value(case["goal"].clone()).unwrap();
    let mut sides = corners.iter().zip(corners.iter().cycle().skip(1));
    let turn = (heading - case["heading"].as_f64().unwrap_or(heading) + 180.0).rem_euclid(360.0) - 180.0;
    sides.all(|(a, b)| (b[0] - a[0]) * (y - a[1]) >= (b[1] - a[1]) * (x - a[0])) && turn.abs() <= 10.0
}
