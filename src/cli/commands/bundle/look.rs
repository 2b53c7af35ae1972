//! The flags that shape a bundle, which `deliver` takes too.

use std::path::PathBuf;

use rtfpage::BundleOptions;

use crate::cli::message::{Message, shown};
use crate::cli::output::console::Console;
use crate::cli::output::manifest::BundleRecord;
use crate::cli::plan::Plan;

#[derive(clap::Args)]
pub struct BundleLook {
    /// An RTF file to go before the contents
    #[arg(long, value_name = "FILE")]
    pub cover: Option<PathBuf>,
    /// The heading of the contents [default: "Table of Contents"]
    #[arg(long, value_name = "TEXT")]
    contents_title: Option<String>,
    /// Number a PDF's pages in the margin, as in "Page {page} of {pages}"
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub stamp: Option<String>,
    /// Split a PDF between outputs into volumes of at most this size, such as 100MB
    #[arg(long, value_name = "SIZE", value_parser = parse_max_size)]
    pub max_size: Option<usize>,
}

fn parse_max_size(text: &str) -> Result<usize, String> {
    let size = parse_size::parse_size(text.trim()).ok().filter(|size| *size > 0);
    size.and_then(|size| size.try_into().ok())
        .ok_or_else(|| "write a size such as 100MB or 500KB".into())
}

impl BundleLook {
    /// All but the cover, which is read with the reports.
    pub fn apply(&self, options: &mut BundleOptions, console: &mut Console) {
        (options.stamp, options.max_size) = (self.stamp.clone(), self.max_size);
        options.contents_title = self.contents_title.clone();
        let stamp = self.stamp.as_deref().unwrap_or_default().to_lowercase();
        if stamp.replace("{page}", "").replace("{pages}", "").contains('{') {
            let message = "the stamp has braces that are printed as they are";
            let remedy = "Only {page} and {pages} stand for numbers.";
            console.say(&Message::note("stamp-as-typed", message, remedy));
        }
    }

    pub fn record(&self, paginate: bool, list: Option<&Plan>) -> BundleRecord {
        BundleRecord {
            paginate,
            cover: self.cover.as_deref().map(shown),
            list: list.map(|list| shown(&list.path)),
            list_sha256: list.map(|list| list.sha256.clone()),
            contents_title: self.contents_title.clone(),
            stamp: self.stamp.clone(),
            max_size: self.max_size,
        }
    }
}
