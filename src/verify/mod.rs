//! Reads an output afresh and checks it against its input, as `docs/reference/verification.md` describes.
//!
//! It knows neither the roles that were found nor the plan. `pairing` matches the blocks of a
//! pass's output with those of its input. `repeats` then justifies each block that was added,
//! changed or removed by the input's own lines. `passes` checks the passes that rewrite or move
//! cells, and [`finished`] checks the last output against the original. [`docx`] reads a DOCX back.

pub(crate) mod bundle;
pub(crate) mod docx;
pub(crate) mod finished;
mod pairing;
pub(crate) mod passes;
mod reading;
mod repeats;

use self::pairing::repeat_in;
use self::reading::{Reading, identifying_offset};
use crate::rtf::document::Document;
use crate::rtf::mark::{Kind, LayerMap, MarkLayer, refusal, sha256_of_pieces};
use crate::{Error, parallel};

pub(crate) use self::pairing::{Claims, Inventory};

/// An output, read afresh, that is known to undo to its input.
pub(crate) struct Reread<'a> {
    pub document: Document<'a>,
    layer: MarkLayer,
}

impl<'a> Reread<'a> {
    pub(crate) fn new(input_sha256: &str, output: &'a [u8]) -> Result<Self, Error> {
        let (document, layer) =
            parallel::both(output, || read_output(output), || undoes_to(output, input_sha256));
        Ok(Self { layer: layer?, document: document? })
    }

    pub(crate) fn layer_map(&self) -> Result<LayerMap, Error> {
        LayerMap::new(&self.layer, self.document.source)
    }
}

/// Repeats can take an output past a limit that its input was within.
fn read_output(output: &[u8]) -> Result<Document<'_>, Error> {
    Document::read(output).map_err(|error| match error.diagnostic() {
        said if said.code == "limit-exceeded" => {
            Error::new(said.code, format!("in the result, {}", said.message), said.remedy)
        }
        _ => Error::unverified("the output cannot be read"),
    })
}

/// The output's last layer of marks, if taking it back gives the input.
fn undoes_to(output: &[u8], input_sha256: &str) -> Result<MarkLayer, Error> {
    let layer =
        MarkLayer::top(output)?.ok_or_else(|| Error::unverified("the output has no marks"))?;
    if layer.sha256 != input_sha256 || sha256_of_pieces(layer.input(output)) != input_sha256 {
        return Err(Error::unverified("undoing the output does not give the input"));
    }
    Ok(layer)
}

/// Why an output is refused, and where in it. A cause never quotes the report.
pub(crate) struct Fault {
    cause: &'static str,
    site: Site,
}

enum Site {
    /// A position in the body.
    Block(usize),
    Byte(usize),
}

type Verdict = Result<(), Fault>;

impl Fault {
    fn at(block: usize, cause: &'static str) -> Self {
        Self { cause, site: Site::Block(block) }
    }

    fn at_byte(offset: usize, cause: &'static str) -> Self {
        Self { cause, site: Site::Byte(offset) }
    }

    fn into_error(self, output: &Document) -> Error {
        let offset = match self.site {
            // A block's source may start with the break or the additions before it.
            Site::Block(block) => output
                .body
                .get(block)
                .or(output.body.last())
                .map_or(0, |block| identifying_offset(output, block)),
            Site::Byte(offset) => offset,
        };
        refusal(self.cause, output.source, offset)
    }
}

/// An output that fails verification.
pub(crate) struct Refusal {
    pub error: Error,
    /// The kind of the repeated line or filled cell that is at fault, if one is.
    pub repeat: Option<Kind>,
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self { error, repeat: None }
    }
}

impl From<Refusal> for Error {
    fn from(refusal: Refusal) -> Self {
        refusal.error
    }
}

impl Inventory<'_> {
    /// Holds the content of an output against that of its input.
    pub(crate) fn verify(self, Reread { document, layer }: &Reread) -> Result<(), Refusal> {
        let (lines, bookmarks) = parallel::both(
            document.source,
            || repeats::check(&self, &Reading::new(document), &layer.splices),
            || self.bookmarks.check(document.source),
        );
        lines.and(bookmarks).map_err(|fault| Refusal {
            repeat: match fault.site {
                Site::Block(block) => repeat_in(document, &layer.splices, block),
                Site::Byte(_) => None,
            },
            error: fault.into_error(document),
        })
    }
}
