//! Renders RTF with LibreOffice and reads the pages back with poppler. Positions are points from the top left.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::{LazyLock, Mutex, PoisonError};
use std::time::Duration;

use regex::Regex;

#[derive(Clone, Debug)]
pub struct Word {
    pub text: String,
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
}

/// The words at one height, across all columns, from left to right.
#[derive(Clone, Debug)]
pub struct Line {
    pub text: String,
    pub words: Vec<Word>,
}

#[derive(Clone, Debug)]
pub struct Page {
    pub width: f64,
    pub height: f64,
    /// In the order of drawing, so the words of a wrapped cell follow each other.
    pub words: Vec<Word>,
    /// From top to bottom.
    pub lines: Vec<Line>,
    /// The lines, joined by line feeds.
    pub text: String,
}

impl Page {
    /// How often `phrase` stands on the page, however it is wrapped or spaced.
    pub fn count(&self, phrase: &str) -> usize {
        let drawn: String = self.words.iter().map(|word| word.text.as_str()).collect();
        drawn.matches(&phrase.split_whitespace().collect::<String>()).count()
    }

    pub fn contains(&self, phrase: &str) -> bool {
        self.count(phrase) > 0
    }

    /// The first word that is exactly `text`.
    pub fn word(&self, text: &str) -> Option<&Word> {
        self.words.iter().find(|word| word.text == text)
    }

    /// The first line that holds `text`.
    pub fn line(&self, text: &str) -> Option<&Line> {
        self.lines.iter().find(|line| line.text.contains(text))
    }
}

/// The pages of one file. Starting LibreOffice takes seconds, so prefer [`render_all`].
pub fn render(rtf: &[u8]) -> Vec<Page> {
    render_all(&[rtf]).remove(0)
}

/// The pages of each file, from one run of LibreOffice. Panics if it or `pdftotext` is missing, fails or hangs.
pub fn render_all(files: &[impl AsRef<[u8]>]) -> Vec<Vec<Page>> {
    render_with(files, None)
}

/// The fonts that have the widths of Office's, which are not installed.
pub fn twin_fonts() -> PathBuf {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("target/twin-fonts");
    assert!(folder.is_dir(), "run .ci/twin-fonts");
    folder
}

/// Like [`render_all`], as if the [`twin_fonts`] were installed.
pub fn render_with_twins(files: &[impl AsRef<[u8]>]) -> Vec<Vec<Page>> {
    let (folder, twins) = (tempfile::tempdir().unwrap(), twin_fonts());
    let (cache, twins) = (folder.path().display(), twins.display());
    let settings = format!(
        "<fontconfig><cachedir>{cache}</cachedir><include>/etc/fonts/fonts.conf</include>\
         <include>{twins}/fontconfig</include><dir>{twins}</dir></fontconfig>"
    );
    let path = folder.path().join("fonts.conf");
    fs::write(&path, settings).unwrap();
    render_with(files, Some(&path))
}

fn render_with(files: &[impl AsRef<[u8]>], fontconfig: Option<&Path>) -> Vec<Vec<Page>> {
    let folder = tempfile::tempdir().unwrap();
    let paths: Vec<PathBuf> =
        (0..files.len()).map(|index| folder.path().join(format!("{index}.rtf"))).collect();
    for (path, rtf) in paths.iter().zip(files) {
        fs::write(path, rtf).unwrap();
    }
    if !files.is_empty() {
        convert_with("pdf", folder.path(), &paths, fontconfig);
    }
    paths.iter().map(|path| read_pdf(&path.with_extension("pdf"))).collect()
}

/// Has LibreOffice write the PDF of each file into `folder`.
pub fn convert(folder: &Path, paths: &[PathBuf]) {
    convert_with("pdf", folder, paths, None);
}

/// Has LibreOffice write its own DOCX of each file into `folder`.
pub fn convert_to_docx(folder: &Path, paths: &[PathBuf]) {
    convert_with("docx", folder, paths, None);
}

fn convert_with(format: &str, folder: &Path, paths: &[PathBuf], fontconfig: Option<&Path>) {
    // Each run has its own profile and could run beside others, but then the time limit would count their work too.
    static TURN: Mutex<()> = Mutex::new(());
    let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);

    let limit = Duration::from_secs(120 + 10 * paths.len() as u64);
    let profile: String =
        folder.join("profile").to_str().unwrap().bytes().map(url_escaped).collect();
    let log = folder.join("log");
    // `timeout` signals the whole process group; killing our child alone would leave soffice.bin running.
    let status = Command::new("timeout")
        .args(["--kill-after=5", &limit.as_secs().to_string(), "soffice"])
        .arg(format!("-env:UserInstallation=file://{profile}"))
        .args(["--headless", "--norestore", "--convert-to", format, "--outdir"])
        .arg(folder)
        .args(paths)
        .envs(fontconfig.map(|path| ("FONTCONFIG_FILE", path)))
        .stdin(Stdio::null())
        .stdout(Stdio::null())
        .stderr(File::create(&log).unwrap())
        .status()
        .expect("rendering needs `timeout` from coreutils");
    let log = String::from_utf8_lossy(&fs::read(log).unwrap()).into_owned();
    assert_ne!(status.code(), Some(124), "LibreOffice took more than {limit:?}: {log}");
    assert!(status.success(), "LibreOffice (`soffice`) is missing or failed, {status}: {log}");
}

fn url_escaped(byte: u8) -> String {
    if byte.is_ascii_alphanumeric() || byte == b'/' {
        char::from(byte).into()
    } else {
        format!("%{byte:02X}")
    }
}

/// The pages of any PDF, such as one that Word exported.
pub fn read_pdf(path: &Path) -> Vec<Page> {
    assert!(path.is_file(), "{} was not made", path.display());
    let output = Command::new("pdftotext")
        .args(["-raw", "-bbox", "-enc", "UTF-8"])
        .arg(path)
        .arg("-")
        .output()
        .expect("reading a PDF needs `pdftotext` from poppler-utils");
    assert!(
        output.status.success(),
        "pdftotext failed: {}",
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8_lossy(&output.stdout).split("<page ").skip(1).map(parse_page).collect()
}

fn parse_page(xml: &str) -> Page {
    static SIZE: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r#"^width="(.*?)" height="(.*?)""#).unwrap());
    static WORD: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r#"<word xMin="(.*?)" yMin="(.*?)" xMax="(.*?)" yMax="(.*?)">(.*?)</word>"#)
            .unwrap()
    });
    let number = |text: &str| text.parse::<f64>().unwrap();

    let [width, height] = SIZE.captures(xml).expect("a page has a size").extract().1.map(number);
    let words: Vec<Word> = WORD
        .captures_iter(xml)
        .map(|found| {
            let (_, [left, top, right, bottom, text]) = found.extract();
            let [left, top, right, bottom] = [left, top, right, bottom].map(number);
            Word { text: unescaped(text), left, top, right, bottom }
        })
        .filter(|word| !word.text.is_empty())
        .collect();
    let lines = lines_of(words.clone());
    let text = lines.iter().map(|line| line.text.as_str()).collect::<Vec<_>>().join("\n");
    Page { width, height, words, lines, text }
}

/// Also drops the non-breaking spaces that poppler keeps inside a word.
fn unescaped(xml: &str) -> String {
    let entities =
        [("&lt;", "<"), ("&gt;", ">"), ("&quot;", "\""), ("&apos;", "'"), ("&amp;", "&")];
    entities.iter().fold(xml.split_whitespace().collect(), |text: String, (entity, plain)| {
        text.replace(entity, plain)
    })
}

/// A word joins a line if its middle is above the line's foot, which keeps superscripts with their text.
fn lines_of(mut words: Vec<Word>) -> Vec<Line> {
    let middle = |word: &Word| word.top.midpoint(word.bottom);
    words.sort_by(|a, b| middle(a).total_cmp(&middle(b)));
    let mut lines: Vec<Vec<Word>> = Vec::new();
    for word in words {
        match lines.last_mut() {
            Some(line) if middle(&word) < line[0].bottom => line.push(word),
            _ => lines.push(vec![word]),
        }
    }
    let line = |mut words: Vec<Word>| {
        words.sort_by(|a, b| a.left.total_cmp(&b.left));
        Line {
            text: words.iter().map(|word| word.text.as_str()).collect::<Vec<_>>().join(" "),
            words,
        }
    };
    lines.into_iter().map(line).collect()
}
