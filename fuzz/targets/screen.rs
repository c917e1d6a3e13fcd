//! What a browser sends.

use std::net::{Ipv4Addr, SocketAddr};
use std::time::Duration;

use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpSocket;
use tokio::runtime::{Builder, Runtime};

use super::{scratch, stored};
use sayway::internals::base::{Chair, distance};
use sayway::internals::io::screen::Screen;
use sayway::internals::io::setup::{Edit, Editor};
use sayway::internals::io::storage::load_taught_world;
use sayway::internals::safety::StopButton;
use sayway::internals::talk::language::Locale;

/// A request that is never finished gets no answer.
const PATIENCE: Duration = Duration::from_millis(300);
/// A coarser picture makes so large a building that there would be time for few inputs.
const MOST_METRES_A_PIXEL: f64 = 0.2;

/// A screen of this process's own, on the loopback interface.
struct Served {
    screen: Screen,
    address: SocketAddr,
    token: String,
    runtime: Runtime,
}

impl Served {
    fn new() -> Self {
        scratch();
        let screen = Screen::open("127.0.0.1:0", StopButton::default(), Chair::default(), Locale::english()).unwrap();
        let link = screen.link();
        let (address, token) = link.trim_start_matches("http://").split_once("/#token=").unwrap();
        let runtime = Builder::new_current_thread().enable_all().build().unwrap();
        Self { screen, address: address.parse().unwrap(), token: token.to_owned(), runtime }
    }

    /// The answer's status. Each peer may send only a few requests a second, so they come from many loopback addresses.
    async fn ask(&self, request: &str) -> Option<u16> {
        let (socket, mut answer) = (TcpSocket::new_v4().ok()?, *b"HTTP/1.1 200");
        socket.bind((Ipv4Addr::new(127, 0, fastrand::u8(..3), fastrand::u8(1..255)), 0).into()).ok()?;
        let mut stream = socket.connect(self.address).await.ok()?;
        stream.write_all(request.as_bytes()).await.ok()?;
        stream.read_exact(&mut answer).await.ok()?;
        str::from_utf8(&answer[9..]).ok()?.parse().ok()
    }
}

/// An HTTP request without its length, in which `TOKEN` stands for the pairing token.
pub fn request(bytes: &[u8]) {
    thread_local!(static SERVED: Served = Served::new());
    let text = String::from_utf8_lossy(bytes);
    let (head, body) = text.split_once("\n\n").unwrap_or((text.trim_end(), ""));
    let path = head.split([' ', '?', '#']).nth(1).unwrap_or_default();
    let needs_token = path.starts_with("/api/") && path != "/api/stop";
    SERVED.with(|served| {
        let head = head.replace('\n', "\r\n").replace("TOKEN", &served.token);
        let request = format!("{head}\r\ncontent-length: {}\r\n\r\n{body}", body.len());
        let answer = served.runtime.block_on(async { tokio::time::timeout(PATIENCE, served.ask(&request)).await });
        while served.screen.request().is_some() {}
        if let Ok(Some(status)) = answer {
            assert!(status != 500 && (status >= 400 || !needs_token || head.contains(&served.token)), "{status}");
        }
    });
}

/// One edit of the set-up view a line. Whatever the editor then saves must load.
pub fn edits(bytes: &[u8]) {
    let is_modest = |edit: &Edit| match edit {
        Edit::Picture { span: [from, to], metres, .. } => *metres <= MOST_METRES_A_PIXEL * distance(*from, *to),
        _ => true,
    };
    let lines = bytes.split(|&byte| byte == b'\n');
    let edits: Vec<Edit> = lines.filter_map(|line| serde_json::from_slice(line).ok()).filter(is_modest).collect();
    if edits.is_empty() {
        return;
    }
    let folder = tempfile::tempdir_in(scratch()).unwrap();
    for file in std::fs::read_dir(stored("")).unwrap().map(Result::unwrap) {
        std::fs::copy(file.path(), folder.path().join(file.file_name())).unwrap();
    }
    let mut editor = Editor::open(Some(&folder.path().join("building-1.yaml")), Chair::default()).unwrap();
    edits.into_iter().for_each(|edit| _ = editor.apply(edit));
    let (path, _) = editor.save().unwrap();
    assert!(load_taught_world(&path).unwrap().zones == editor.draft().unwrap().annotations.zones);
}

/// The token goes into a link as it stands.
pub fn pairing(bytes: &[u8]) {
    let path = super::written("pairing.json", bytes);
    if let Ok(token) = sayway::internals::io::screen::token() {
        assert!(token.len() >= 32 && token.chars().all(|letter| letter.is_ascii_alphanumeric()), "{token}");
    }
    // The other targets need a screen that opens.
    _ = std::fs::remove_file(path);
}
