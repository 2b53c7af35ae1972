//! Chooses the flags that `-h` shows. `--help` shows all.

use clap::{Arg, Command};

const MOST_SHOWN: usize = 12;

/// The flags that most people need, the most needed first. A command that has too many for one
/// screen shows the first dozen of these that it takes.
const EVERYDAY: &[&str] = &[
    "output",
    "in-place",
    "dry-run",
    "plan",
    "previous",
    "content",
    "against",
    "report",
    "comments",
    "html",
    "format",
    "paginate",
    "in-text",
    "template",
    "number-captions",
    "list",
    "write-list",
    "cover",
    "stamp",
    "max-size",
    "fill-keys",
    "ignore-stamps",
    "ignore",
    "manifest",
    "log",
    "exclude",
    "reflow",
    "fit-columns",
    "split-columns",
    "config",
    "key-columns",
    "page-by",
    "titles",
    "footnotes",
    "font-dir",
];

pub fn shorten(command: Command) -> Command {
    let flags: Vec<&str> = command.get_arguments().filter_map(Arg::get_long).collect();
    if flags.len() <= MOST_SHOWN {
        return command;
    }
    let shown = EVERYDAY.iter().filter(|name| flags.contains(name)).take(MOST_SHOWN);
    let shown: Vec<&str> = shown.copied().collect();
    command.mut_args(|flag| {
        let is_hidden = flag.get_long().is_some_and(|name| !shown.contains(&name));
        flag.hide_short_help(is_hidden)
    })
}
