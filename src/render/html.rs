//! Puts previews into the page's template.

use std::io::{self, Write};

use super::{Preview, PreviewStatus};
use crate::diagnostic::count;

const TEMPLATE: &str = include_str!("review.html");
const STYLE: &str = include_str!("review.css");
const SCRIPT: &str = include_str!("review.js");

/// Writes one self-contained HTML page. Several named previews get an index.
///
/// # Errors
///
/// If `out` fails.
pub fn write_html(
    out: &mut impl Write,
    title: &str,
    previews: &[(&str, &Preview)],
) -> io::Result<()> {
    let (status, verdict) = verdict(previews);
    // A checkout on Windows may have changed the line ends.
    let plain = |text: &str| text.replace("\r\n", "\n");
    // The template reads `<title>@@title@@</title>`, so every second piece is a placeholder.
    for (index, piece) in plain(TEMPLATE).split("@@").enumerate() {
        match piece {
            _ if index % 2 == 0 => out.write_all(piece.as_bytes())?,
            "title" => out.write_all(escaped(title).as_bytes())?,
            "status" => out.write_all(status.name().as_bytes())?,
            "verdict" => out.write_all(escaped(&verdict).as_bytes())?,
            "style" => write!(out, "<style>\n{}</style>", plain(STYLE))?,
            "script" => write!(out, "<script type=\"module\">\n{}</script>", plain(SCRIPT))?,
            "index" => previews.iter().try_for_each(|entry| write_entry(out, entry))?,
            _ => previews.iter().try_for_each(|(_, preview)| write_view(out, preview))?,
        }
    }
    Ok(())
}

fn verdict(previews: &[(&str, &Preview)]) -> (PreviewStatus, String) {
    if let [(_, only)] = previews {
        return (only.status, only.verdict.clone());
    }
    let files = count(previews.len(), "file");
    let with = |status| previews.iter().filter(|(_, preview)| preview.status == status).count();
    match (with(PreviewStatus::Differs), with(PreviewStatus::Spills), with(PreviewStatus::Fits)) {
        (0, 0, 0) => (PreviewStatus::Same, format!("same content in {files}")),
        (0, 0, _) => (PreviewStatus::Fits, format!("no spill in {files}")),
        (0, spilling, _) => (PreviewStatus::Spills, format!("spills in {spilling} of {files}")),
        (different, ..) => {
            (PreviewStatus::Differs, format!("differences in {different} of {files}"))
        }
    }
}

fn write_entry(out: &mut impl Write, (name, preview): &(&str, &Preview)) -> io::Result<()> {
    let (status, name, verdict) = (preview.status.name(), escaped(name), escaped(&preview.verdict));
    writeln!(out, r#"<button data-status="{status}"><b>{name}</b> <span>{verdict}</span></button>"#)
}

/// Escapes `<`, so that a cell with `</script>` cannot end the element that holds the JSON.
fn write_view(out: &mut impl Write, preview: &Preview) -> io::Result<()> {
    let view = preview.view.replace('<', r"\u003c");
    writeln!(out, r#"<script type="application/json" class="view">{view}</script>"#)
}

pub(crate) fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

impl PreviewStatus {
    fn name(self) -> &'static str {
        match self {
            Self::Same => "same",
            Self::Differs => "differs",
            Self::Fits => "fits",
            Self::Spills => "spills",
        }
    }
}
