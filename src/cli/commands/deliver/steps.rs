//! Fills a new folder with a delivery. Each step is another command's work.

use std::collections::HashMap;
use std::path::Path;

use rtfpage::changes::{ChangeReport, Comments, Wanted};
use rtfpage::{BundleOptions, PdfOptions};

use super::account::{Account, ByFile};
use super::args::DeliverArgs;
use super::folder::{BUNDLE, DeliveryFolder, MANIFEST, PAGE, RTF, WORKBOOK};
use super::{earlier, reports};
use crate::cli::batch::{Job, unmatched};
use crate::cli::commands::bundle;
use crate::cli::commands::bundle::gather::{Gathered, Reader};
use crate::cli::commands::bundle::list::Order;
use crate::cli::commands::check::outcome::Checks;
use crate::cli::commands::check::report;
use crate::cli::commands::diff::pairs::{self, Pair, PairJob, last_name};
use crate::cli::config::settings::Settings;
use crate::cli::files::disk;
use crate::cli::message::{Message, Result, count, shown};
use crate::cli::output::console::Console;
use crate::cli::output::manifest::{DeliveryRecord, Manifest, SettingsRecord};
use crate::cli::plan::Plan;

pub struct Steps<'a> {
    pub args: &'a DeliverArgs,
    pub plan: Option<&'a Plan>,
    pub previous: Option<&'a Path>,
    pub folder: DeliveryFolder<'a>,
    pub settings: Settings,
    pub record: SettingsRecord,
    pub comments: Comments,
    /// The messages that have been printed already.
    pub said: Vec<Message>,
}

impl Steps<'_> {
    /// Gives what to say once the delivery is in its place.
    pub fn run(mut self, mut jobs: Vec<Job>, console: &mut Console) -> Result<ByFile> {
        let (pdf_options, pdf_record) = self.args.drawing.settle(true)?;
        let (folder, said) = (self.folder, std::mem::take(&mut self.said));
        let mut manifest = Manifest::new(self.record.clone(), Some(pdf_record), said.clone());

        let mut entries = reports::write(&mut jobs, folder, &pdf_options);
        let unmatched = unmatched::of_rows(jobs.iter().zip(&mut entries));
        stop_at_failures(
            entries.iter().flat_map(|entry| &entry.messages).chain(&unmatched),
            console,
        )?;
        let mut account = Account::new(folder, &jobs, entries);
        account.add(unmatched);

        let checks = Checks { content: true, plan: self.plan };
        let checked = checks.run(&jobs);
        stop_at_failures(&checked.failures, console)?;
        // Someone may check a folder of shells, but no one means to deliver one.
        let is_shell = |it: &Message| it.code() == "output-is-shell";
        account.add(
            checked
                .findings
                .into_iter()
                .map(|it| if is_shell(&it) { it.into_warning() } else { it }),
        );
        account.add_bundle(self.bundle(jobs.clone(), pdf_options, console)?);
        let changes = self.previous.map(|it| self.changes(it, &jobs, &mut account)).transpose()?;

        let mut review = account.review(&checks, &checked.files, &said);
        review.changes = changes.as_ref();
        review
            .not_asked
            .extend(changes.is_none().then_some("changes since the last cut (--previous)"));
        let write = |name| report::write(&folder.aside.join(name), &review, &self.comments);
        let carried = write(PAGE).and(write(WORKBOOK)).map_err(|it| folder.as_delivered(it))?;
        let (verdict, can_go) = (review.verdict(), review.can_go());
        account.add(carried);

        let pages =
            count(account.entries.iter().filter_map(|entry| entry.pages_after).sum(), "page");
        let mut by_file = account.close(&mut manifest, console.is_verbose);
        let record = DeliveryRecord { previous: self.previous.map(shown), can_go };
        let manifest = manifest.of_bundle(self.args.look.record(true, self.plan));
        let manifest = manifest.of_delivery(record, folder.made_files()?);
        manifest.finish(&folder.aside.join(MANIFEST)).map_err(|it| folder.as_delivered(it))?;
        let replaces = if earlier::is_delivery(folder.output) {
            ", replacing the earlier delivery"
        } else {
            ""
        };
        let lines = [
            format!(
                "{}: {} with {pages}{replaces}",
                shown(folder.output),
                count(jobs.len(), "output")
            ),
            format!("{verdict}. See {}", shown(&folder.output.join(PAGE))),
        ];
        by_file.extend(lines.map(|line| (Vec::new(), Some(line))));
        Ok(by_file)
    }

    fn bundle(
        &mut self,
        jobs: Vec<Job>,
        pdf: PdfOptions,
        console: &mut Console,
    ) -> Result<Gathered> {
        let mut options = BundleOptions::default();
        self.args.look.apply(&mut options, console);
        (options.pdf, options.volume_stem) = (pdf, BUNDLE.trim_end_matches(".pdf").into());
        let (cover, order) = (self.args.look.cover.as_deref(), self.plan.map(Order::Plan));
        let (reader, quiet) =
            (Reader { paginates: false, hashes: false, output: None }, &mut Console::quiet());
        let mut gathered = reader.gather(jobs, cover, order, &mut self.settings, quiet)?;
        let messages = gathered.entries.iter().flat_map(|(_, entry)| &entry.messages);
        stop_at_failures(messages.chain(&gathered.messages), console)?;
        let paths = [Some(self.folder.aside.join(BUNDLE)), None];
        let written = bundle::write::deliver(&mut gathered, options, paths, quiet);
        written.map(|()| gathered).map_err(|failure| self.folder.as_delivered(failure))
    }

    /// What is wrong with the previous delivery does not stop this one.
    fn changes(
        &self,
        previous: &Path,
        jobs: &[Job],
        account: &mut Account,
    ) -> Result<ChangeReport> {
        let (found, of_search) =
            pairs::by_path(&earlier::reports_in(previous), &self.folder.aside.join(RTF))?;
        if disk::real(previous) != disk::real(self.folder.output) {
            let old_files = found.iter().filter_map(|[old, _]| Some(old.as_ref()?.path.as_path()));
            account.add(earlier::not_run_again(&Vec::from_iter(old_files), &account.entries));
        }
        let by_result: HashMap<_, _> = jobs.iter().map(|job| (job.result.as_ref(), job)).collect();
        let with_options = |files: Pair| {
            let job = files[1].as_ref().and_then(|new| by_result.get(&Some(&new.path))).copied();
            let options = job.or(jobs.first()).map(|job| job.effective.options.clone());
            PairJob { files, options: options.unwrap_or_default() }
        };
        let wanted = Wanted { file_names: true, ..Wanted::default() };
        let compared = pairs::compare_all(found.into_iter().map(with_options).collect(), wanted);
        let (outputs, failures): (_, Vec<_>) = compared.into_iter().unzip();
        let messages = of_search.into_iter().chain(failures.into_iter().flatten());
        account.add(messages.map(|it| if it.is_failure() { it.into_warning() } else { it }));
        let title = format!("{} → {}", last_name(previous), last_name(self.folder.output));
        Ok(ChangeReport::new(title, outputs))
    }
}

/// Says the failures among `messages`, and gives an error if there is one.
fn stop_at_failures<'m>(
    messages: impl IntoIterator<Item = &'m Message>,
    console: &mut Console,
) -> Result<()> {
    let failures = Vec::from_iter(messages.into_iter().filter(|it| it.is_failure()).cloned());
    console.say_all(&failures);
    ensure_no_failure(&failures)
}

pub fn ensure_no_failure(messages: &[Message]) -> Result<()> {
    if !messages.iter().any(Message::is_failure) {
        return Ok(());
    }
    let message = "nothing was delivered, since the delivery would not be whole";
    let remedy = "Mend what is named above, or leave it out with --exclude.";
    Err(Message::error("not-delivered", message, remedy))
}
