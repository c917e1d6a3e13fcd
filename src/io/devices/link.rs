//! Runs one driver on one serial port, and opens the port again whenever it has gone.

use std::io;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::time::{sleep, timeout};
use tokio_serial::{ClearBuffer, SerialPort, SerialPortBuilder, SerialPortBuilderExt, SerialStream};

use super::board::Board;
use super::driver::{Driver, Output, Role};

/// No shorter than the gap that a WHILL wants between commands.
const TICK: Duration = Duration::from_millis(6);
const LONGEST_WRITE: Duration = Duration::from_millis(100);
const REOPENING_GAP: Duration = Duration::from_millis(200);
const BUFFER_BYTES: usize = 4096;

pub struct Shared {
    board: Mutex<Board>,
    began: Instant,
    pub is_closing: AtomicBool,
}

impl Shared {
    pub fn new(board: Board) -> Self {
        Self { board: Mutex::new(board), began: Instant::now(), is_closing: AtomicBool::new(false) }
    }

    /// With the time. A panic elsewhere must not keep the chair from being stopped.
    pub fn board(&self) -> (MutexGuard<'_, Board>, f64) {
        (self.board.lock().unwrap_or_else(PoisonError::into_inner), self.now())
    }

    fn now(&self) -> f64 {
        self.began.elapsed().as_secs_f64()
    }
}

pub struct Link {
    pub index: usize,
    pub role: Role,
    pub port: SerialPortBuilder,
    pub driver: Box<dyn Driver>,
    pub shared: Arc<Shared>,
}

/// Whatever was waiting in the port's buffers is out of date.
pub fn open(port: &SerialPortBuilder) -> tokio_serial::Result<SerialStream> {
    let stream = port.clone().open_native_async()?;
    _ = stream.clear(ClearBuffer::All);
    Ok(stream)
}

async fn write(stream: &mut SerialStream, output: &Output) -> io::Result<()> {
    match output {
        Output::Frame(frame) => timeout(LONGEST_WRITE, stream.write_all(frame)).await?,
        // Not every port has the line.
        Output::Dtr(level) => stream.write_data_terminal_ready(*level).or(Ok(())),
    }
}

impl Link {
    /// Says farewell to the device at the end, even if the driver has panicked.
    pub async fn run(self, stream: Option<SerialStream>) {
        let (port, fallback) = (self.port.clone(), self.driver.farewell());
        let ended = tokio::spawn(self.serve(stream)).await;
        if let (Some(mut stream), farewell) = ended.unwrap_or_else(|_| (open(&port).ok(), fallback)) {
            for output in farewell {
                sleep(TICK).await;
                _ = write(&mut stream, &output).await;
            }
            sleep(3 * TICK).await;
        }
    }

    async fn serve(mut self, mut stream: Option<SerialStream>) -> (Option<SerialStream>, Vec<Output>) {
        while !self.shared.is_closing.load(SeqCst) {
            self.shared.board().0.set_plugged(self.index, stream.is_some());
            let Some(working) = &mut stream else {
                sleep(REOPENING_GAP).await;
                stream = open(&self.port).ok();
                continue;
            };
            if self.talk(working).await.is_err() {
                // Commands that could not be written must never arrive.
                _ = working.clear(ClearBuffer::All);
                stream = None;
            }
        }
        (stream, self.driver.farewell())
    }

    async fn talk(&mut self, stream: &mut SerialStream) -> io::Result<()> {
        self.driver.connect(self.shared.now());
        let (mut buffer, mut polled_at) = ([0; BUFFER_BYTES], Instant::now());
        while !self.shared.is_closing.load(SeqCst) {
            match timeout(TICK.saturating_sub(polled_at.elapsed()), stream.read(&mut buffer)).await {
                Ok(Ok(0)) => return Err(io::ErrorKind::UnexpectedEof.into()),
                Ok(count) => {
                    let reports = self.driver.receive(&buffer[..count?], self.shared.now());
                    let (mut board, now) = self.shared.board();
                    reports.into_iter().for_each(|report| board.note(self.index, report, now));
                }
                Err(_) => {}
            }
            if polled_at.elapsed() >= TICK {
                polled_at = Instant::now();
                let is_chair = self.role == Role::Chair;
                if is_chair && std::mem::take(&mut self.shared.board().0.is_power_wanted) {
                    self.driver.switch_on();
                }
                let order = is_chair.then(|| self.shared.board()).and_then(|(mut board, now)| board.order(now));
                if let Some(output) = self.driver.poll(order, self.shared.now()) {
                    write(stream, &output).await?;
                }
            }
        }
        Ok(())
    }
}
