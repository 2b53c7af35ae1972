//! Says which groups of the library's options each command takes.

use rtfpage::definition::{DEFINITIONS, Definition, Group};

/// Which options a command takes.
pub trait CommandScope {
    const GROUPS: &[Group];
    /// The flag without which the options would do nothing.
    const REQUIRES: Option<&str> = None;

    fn options() -> impl Iterator<Item = &'static Definition> {
        DEFINITIONS.iter().filter(|option| Self::has(option))
    }

    fn has(option: &Definition) -> bool {
        Self::GROUPS.contains(&option.group)
    }
}

macro_rules! scopes {
    ($($name:ident: $($group:ident),+;)+) => {$(
        pub struct $name;

        impl CommandScope for $name {
            const GROUPS: &[Group] = &[$(Group::$group),+];
        }
    )+};
}

scopes! {
    Pagination: Breaks, Structure, Continuation, Placement, Touches;
    Checking: Breaks, Structure, Continuation, Placement, Touches, Measuring;
    Delivering: Breaks, Structure, Continuation, Placement, Touches, Comparison;
    Comparing: Structure, Continuation, Comparison, Measuring;
    Extracting: Structure, Continuation;
    Measuring: Measuring;
}

pub struct Printing;

impl CommandScope for Printing {
    const GROUPS: &[Group] = Pagination::GROUPS;
    const REQUIRES: Option<&str> = Some("paginate");
}
