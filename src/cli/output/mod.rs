//! What a run tells the user: the console and log, the summary and the manifest.

pub(super) mod console;
pub(super) mod manifest;
pub(super) mod panics;
mod repeats;
pub(super) mod since_manifest;
pub(super) mod stale;
pub(super) mod summary;
