//! The ways of steering, one to a file. A new one implements `Steering`, and gets an arm in `for_order`.

mod berth;
mod corridor;
mod follow;
mod follower;
mod head;
mod join;
mod offer;
mod preparing;
mod route;
mod surroundings;
mod way;

pub use follow::guide_among;
pub use follower::{Follower, Frame};
pub use join::{group_ahead, middle_of};
pub use surroundings::Surroundings;
pub use way::{Steered, Steering};

use super::Order;

/// None for an order that only resumes another.
pub fn for_order(order: Order, has_map: bool) -> Option<Box<dyn Steering>> {
    Some(match order {
        Order::Route(stops) if has_map => Box::new(route::Route::new(stops, Frame::Map)),
        Order::Route(stops) | Order::Move(stops) => Box::new(route::Route::new(stops, Frame::Odometry)),
        Order::Way(id) => Box::new(offer::AlongOffers::along(id)),
        Order::Direction(direction) => Box::new(offer::AlongOffers::toward(direction)),
        Order::Follow(guide) => Box::new(follow::Following::new(guide)),
        Order::Join(middle) => Box::new(join::Joining::new(middle)),
        Order::Corridor => Box::<corridor::AlongCorridor>::default(),
        Order::Head => Box::<head::ByHead>::default(),
        Order::Resume | Order::Allow(_) => return None,
    })
}
