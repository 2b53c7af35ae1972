//! Turns a panic into a message, so that a fault with one file does not stop the others.

use std::panic::{self, AssertUnwindSafe};
use std::sync::OnceLock;

use crate::cli::message::{Message, Result};

static FIRST_PANIC: OnceLock<String> = OnceLock::new();

/// A panic's own message can quote cell text, so only its place in the source is kept.
pub fn silence_panics() {
    panic::set_hook(Box::new(|panic| {
        if let Some(location) = panic.location() {
            FIRST_PANIC.get_or_init(|| format!(" (first at {location})"));
        }
    }));
}

pub fn contain<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| {
        let place = FIRST_PANIC.get().map_or("", String::as_str);
        Err(Message::error(
            "internal-fault",
            format!("rtfpage met a fault of its own{place}"),
            "Please report this line. No report was left half written.",
        ))
    })
}
