//! Decides who may ask for what: Host and Origin for every request, and the token and a rate for most.

use std::collections::HashMap;
use std::net::{IpAddr, Ipv4Addr, SocketAddr};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Instant;

use axum::extract::{Extension, Request, State};
use axum::http::uri::Authority;
use axum::http::{HeaderMap, HeaderName, StatusCode, header};
use axum::middleware::Next;
use axum::response::Response;
use subtle::ConstantTimeEq;

use super::pairing;
use super::refusal::{Answer, Refusal};

const REQUESTS_A_SECOND: f64 = 8.0;
const REQUESTS_A_BURST: f64 = 40.0;
const MOST_PEERS: usize = 1000;
/// A browser can set no header on a WebSocket but this one, so the token comes as a protocol.
const TOKEN_PROTOCOL: &str = "token.";

pub struct Gate {
    token: String,
    /// The host as `--screen` gave it.
    name: String,
    pub address: SocketAddr,
    /// What each peer has left, with the token and without, so that a stranger cannot use up the rider's share.
    allowances: Mutex<HashMap<(IpAddr, bool), (f64, Instant)>>,
}

fn text<'a>(headers: &'a HeaderMap, name: &HeaderName) -> Option<&'a str> {
    headers.get(name).map(|value| value.to_str().unwrap_or_default())
}

impl Gate {
    pub fn new(token: String, given: &str, address: SocketAddr) -> Self {
        let name = given.rsplit_once(':').map_or(given, |(name, _)| name).to_owned();
        Self { token, name, address, allowances: Mutex::default() }
    }

    /// The token is in the fragment, which a browser never sends.
    pub fn link(&self) -> String {
        let host = match self.address.ip().is_unspecified() {
            true => pairing::own_address().unwrap_or(Ipv4Addr::LOCALHOST.into()).to_string(),
            false => self.name.clone(),
        };
        format!("http://{host}:{}/#token={}", self.address.port(), self.token)
    }

    /// Any other name could be one that a stranger's page has pointed at this machine.
    fn is_own_host(&self, host: &str) -> bool {
        let Some(authority) = host.parse::<Authority>().ok().filter(|_| !host.contains('@')) else { return false };
        let is_own_address = |address: IpAddr| {
            address.is_loopback() || address == self.address.ip() || self.address.ip().is_unspecified()
        };
        let name = authority.host();
        name.trim_matches(['[', ']'])
            .parse()
            .map_or_else(|_| [&self.name, "localhost"].iter().any(|own| name.eq_ignore_ascii_case(own)), is_own_address)
    }

    fn has_token(&self, headers: &HeaderMap) -> bool {
        let bearer = text(headers, &header::AUTHORIZATION).and_then(|value| value.strip_prefix("Bearer "));
        let mut protocols = text(headers, &header::SEC_WEBSOCKET_PROTOCOL).unwrap_or_default().split(',');
        let protocol = || protocols.find_map(|protocol| protocol.trim().strip_prefix(TOKEN_PROTOCOL));
        bearer.or_else(protocol).is_some_and(|given| given.as_bytes().ct_eq(self.token.as_bytes()).into())
    }

    fn allows(&self, peer: (IpAddr, bool)) -> bool {
        let mut allowances = self.allowances.lock().unwrap_or_else(PoisonError::into_inner);
        if allowances.len() > MOST_PEERS {
            allowances.retain(|(_, is_paired), _| *is_paired);
        }
        let (left, time) = allowances.entry(peer).or_insert((REQUESTS_A_BURST, Instant::now()));
        *left = (*left + REQUESTS_A_SECOND * std::mem::replace(time, Instant::now()).elapsed().as_secs_f64())
            .min(REQUESTS_A_BURST);
        let is_allowed = *left >= 1.0;
        *left -= f64::from(is_allowed);
        is_allowed
    }
}

pub async fn check_source(State(gate): State<Arc<Gate>>, request: Request, next: Next) -> Answer<Response> {
    let host = text(request.headers(), &header::HOST).filter(|host| gate.is_own_host(host));
    let host = host.ok_or(Refusal::new(StatusCode::FORBIDDEN, "the chair does not go by that host name"))?;
    let origin = text(request.headers(), &header::ORIGIN);
    if origin.is_some_and(|origin| !origin.eq_ignore_ascii_case(&format!("http://{host}"))) {
        return Err(Refusal::new(StatusCode::FORBIDDEN, "another site's page may not use the chair"));
    }
    Ok(next.run(request).await)
}

pub async fn check_token(
    State(gate): State<Arc<Gate>>,
    Extension(peer): Extension<IpAddr>,
    request: Request,
    next: Next,
) -> Answer<Response> {
    let is_paired = gate.has_token(request.headers());
    match (gate.allows((peer, is_paired)), is_paired) {
        (false, _) => Err(Refusal::new(StatusCode::TOO_MANY_REQUESTS, "too many requests; try again in a moment")),
        (true, false) => Err(Refusal::new(StatusCode::UNAUTHORIZED, "this screen is not paired with the chair")),
        (true, true) => Ok(next.run(request).await),
    }
}
