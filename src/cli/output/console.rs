//! Prints results on stdout and messages on stderr, keeps the log, and works out the exit code.

use std::fmt::Display;
use std::io::{self, BufWriter, StdoutLock, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use rtfpage::Severity;

use super::{repeats, stale};
use crate::cli::files::disk;
use crate::cli::message::{Message, Result};

/// After these errors the output path may be a typing mistake, so its file is not called stale.
const REFUSED_PATHS: [&str; 5] =
    ["usage", "overwrites-input", "overwrites-comments", "record-clash", "not-a-bundle"];

/// All that the command prints goes through here.
#[derive(Default)]
pub struct Console {
    /// Whether repeats are printed one by one, and summaries count the edits.
    pub is_verbose: bool,
    status: u8,
    /// Every line so far, since a config file can name the log after the first message.
    transcript: String,
    log: Option<PathBuf>,
    is_stdout_gone: bool,
    is_quiet: bool,
    /// Existing output files that the run has not replaced yet, each with the warning to give if it
    /// never does.
    due: Vec<(PathBuf, Message)>,
}

impl Console {
    /// For a command that is one step of another, which says all at its end.
    pub fn quiet() -> Self {
        Self { is_quiet: true, is_stdout_gone: true, ..Self::default() }
    }

    /// Prints a message on stderr. A warning makes the exit code 1, and an error 2.
    pub fn say(&mut self, message: &Message) {
        self.say_all(std::slice::from_ref(message));
    }

    /// Prints messages on stderr, with one line for those that repeat. The log gets them all.
    pub fn say_all(&mut self, messages: &[Message]) {
        self.say_by_file(&[(messages, None)]);
    }

    /// Prints each file's messages and then its summary, if it has one. What several files share is
    /// said with the first.
    pub fn say_by_file(&mut self, files: &[(impl AsRef<[Message]>, Option<String>)]) {
        let mut shown =
            self.fold(files.iter().flat_map(|(messages, _)| messages.as_ref())).into_iter();
        for (messages, summary) in files {
            let lines = self.take_in(messages.as_ref(), &mut shown);
            if !self.is_quiet {
                // With stderr gone there is nowhere left to complain, and the exit code still tells.
                let _ = io::stderr().write_all(lines.as_bytes());
            }
            summary.iter().for_each(|summary| self.summarise(summary));
        }
    }

    /// Like [`Self::say_all`], but returns the lines, for findings that are the command's result.
    pub fn tell(&mut self, messages: &[Message]) -> String {
        self.take_in(messages, self.fold(messages).into_iter())
    }

    fn fold<'a>(&self, messages: impl IntoIterator<Item = &'a Message>) -> Vec<Option<Message>> {
        match self.is_verbose {
            true => messages.into_iter().cloned().map(Some).collect(),
            false => repeats::fold(messages),
        }
    }

    /// Counts and logs `messages`, and returns the lines that are `shown` for them.
    fn take_in(
        &mut self,
        messages: &[Message],
        shown: impl Iterator<Item = Option<Message>>,
    ) -> String {
        for message in messages {
            self.count_toward_status(message);
            if REFUSED_PATHS.contains(&message.code()) {
                self.due.clear();
            }
            self.record(message);
        }
        shown.take(messages.len()).flatten().map(one_line).collect()
    }

    /// Counts a message towards the exit code without printing it.
    pub fn count_toward_status(&mut self, message: &Message) {
        match message.severity() {
            Severity::Note => {}
            Severity::Warning => self.found_something(),
            _ => self.status = 2,
        }
    }

    /// Makes the exit code at least 1.
    pub fn found_something(&mut self) {
        self.status = self.status.max(1);
    }

    /// Prints a line that holds no cell text on stdout, and copies it to the log.
    pub fn summarise(&mut self, line: impl Display) {
        let line = self.record(line);
        self.print(|out| out.write_all(line.as_bytes()));
    }

    /// Writes a result on stdout. A reader that has gone, such as `head`, is no failure.
    pub fn print(&mut self, write: impl FnOnce(&mut BufWriter<StdoutLock>) -> io::Result<()>) {
        if self.is_stdout_gone {
            return;
        }
        let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
        let Err(cause) = write(&mut out).and_then(|()| out.flush()) else { return };
        self.is_stdout_gone = true;
        if cause.kind() != io::ErrorKind::BrokenPipe {
            self.say(&disk::write_failure(&cause).in_file(Path::new("standard output")));
        }
    }

    /// Names all the files and folders that the run is to write. However it ends, an earlier result
    /// in one of them gets a warning unless [`Self::has_written`] is called for it.
    pub fn will_write(&mut self, paths: impl IntoIterator<Item = impl AsRef<Path>>) {
        let due = |path: &Path| Some((path.into(), stale::not_replaced(path)?));
        self.due = paths.into_iter().filter_map(|path| due(path.as_ref())).collect();
    }

    pub fn has_written(&mut self, path: &Path) {
        self.due.retain(|(due, _)| due != path);
    }

    /// Names the file that gets a copy of every message, earlier ones included.
    pub fn log_to(&mut self, path: Option<PathBuf>) {
        self.log = path;
    }

    /// Writes the log as it stands. Call it before the work too, so that a bad path stops the run.
    pub fn save_log(&mut self) -> Result<()> {
        let Some(path) = self.log.take() else { return Ok(()) };
        disk::create_parent(&path)?;
        disk::write(&path, self.transcript.as_bytes())?;
        self.log = Some(path);
        Ok(())
    }

    pub fn finish(mut self) -> ExitCode {
        for (path, warning) in std::mem::take(&mut self.due) {
            if self.log != Some(path) {
                self.say(&warning);
            }
        }
        if let Err(failure) = self.save_log() {
            self.say(&failure);
        }
        ExitCode::from(self.status)
    }

    /// Adds a line to the log, and returns it.
    pub fn record(&mut self, text: impl Display) -> String {
        let line = one_line(text);
        self.transcript += &line;
        line
    }
}

/// Names of files and fonts can hold line ends and escapes, which must not reach a log.
fn one_line(text: impl Display) -> String {
    text.to_string().replace(char::is_control, " ") + "\n"
}
