//! End-to-end tests of the `sayway` program. `make test` installs the model and voices that they need.

mod as_people_have_them;
mod bad_input;
mod changes;
mod descriptions;
mod devices;
mod hearing;
mod live;
mod locating;
mod recordings;
mod riders;
mod rides;
mod route_graphs;
mod routes;
mod stored;
mod support;
mod teaching;
mod wearables;
