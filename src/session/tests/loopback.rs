//! The real drivers wired to the emulated devices in simulated time, byte for byte but with no port.

use crate::base::{ChairKind, LidarKind, Senses, Twist};
use crate::io::devices::{Address, Board, Driver, Output, Role, Wiring};
use crate::safety::{MotorCommand, StopButton};
use crate::session::Rig;
use crate::sim::Simulator;
use crate::sim::emulation::Emulator;

const TICK: f64 = 0.00625;
/// The devices have been on for this long when the control loop begins.
const HEAD_START: f64 = 1.0;

struct Wire {
    role: Role,
    driver: Box<dyn Driver>,
    is_plugged: bool,
    written: Vec<u8>,
}

pub struct Loopback<'a> {
    pub emulator: Emulator<'a>,
    /// When the chair was last told to move, on the control loop's clock.
    pub moved_at: f64,
    /// Seconds that the control loop has missed.
    pub delay: f64,
    board: Board,
    wires: Vec<Wire>,
    time: f64,
}

impl<'a> Loopback<'a> {
    pub fn new(simulator: Simulator<'a>, chair: ChairKind, lidars: &[LidarKind], button: StopButton) -> Self {
        let wired = lidars
            .iter()
            .zip(&simulator.lidars)
            .map(|(&kind, lidar)| (Address { kind, port: String::new() }, lidar.clone()));
        let wiring = Wiring {
            chair: Address { kind: chair, port: String::new() },
            lidars: wired.collect(),
            stop_switch: Some(String::new()),
        };
        let wires: Vec<Wire> = wiring
            .drivers()
            .into_iter()
            .map(|(role, _, driver)| Wire { role, driver, is_plugged: false, written: Vec::new() })
            .collect();
        let board = Board::new(wires.iter().map(|wire| wire.role), simulator.lidars.iter().cloned(), button);
        Self {
            emulator: Emulator::new(simulator, chair, lidars),
            moved_at: f64::MIN,
            delay: 0.0,
            board,
            wires,
            time: 0.0,
        }
    }

    fn tick(&mut self) {
        self.time += TICK;
        for (index, wire) in self.wires.iter_mut().enumerate() {
            let bytes = self.emulator.exchange(index, &std::mem::take(&mut wire.written), self.time);
            let is_plugged = !self.emulator.is_unplugged(index);
            self.board.set_plugged(index, is_plugged);
            if !std::mem::replace(&mut wire.is_plugged, is_plugged) {
                wire.driver.connect(self.time);
            }
            for report in wire.driver.receive(&bytes, self.time) {
                self.board.note(index, report, self.time);
            }
            if wire.role == Role::Chair && std::mem::take(&mut self.board.is_power_wanted) {
                wire.driver.switch_on();
            }
            let order = (wire.role == Role::Chair && is_plugged).then(|| self.board.order(self.time)).flatten();
            if order.is_some_and(|twist| twist != Twist::ZERO) {
                self.moved_at = self.time - HEAD_START;
            }
            if let Some(Output::Frame(frame)) = wire.driver.poll(order, self.time).filter(|_| is_plugged) {
                wire.written = frame;
            }
        }
    }
}

impl<'a> AsRef<Simulator<'a>> for Loopback<'a> {
    fn as_ref(&self) -> &Simulator<'a> {
        &self.emulator.simulator
    }
}

impl Rig for Loopback<'_> {
    fn sense(&mut self, now: f64) -> Senses {
        while self.time < now + HEAD_START + self.delay - 1e-6 {
            self.tick();
        }
        self.board.sense(self.time, now)
    }

    fn send(&mut self, command: MotorCommand) {
        self.board.send(command);
    }

    fn set_in_charge(&mut self, is_in_charge: bool) {
        self.board.is_in_charge = is_in_charge;
    }

    fn switch_on(&mut self) {
        self.board.is_power_wanted = true;
    }
}
