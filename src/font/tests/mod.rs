mod built_in;
mod sample_font;
mod supplied;

use super::{Face, FaceRequest, Fonts};

fn named(name: &str) -> FaceRequest<'_> {
    FaceRequest { name, ..FaceRequest::default() }
}

fn styled(name: &str, bold: bool, italic: bool) -> FaceRequest<'_> {
    FaceRequest { bold, italic, ..named(name) }
}

fn built_in(request: FaceRequest<'_>) -> Face {
    Fonts::default().face(&request)
}

fn advances(face: &Face, text: &str) -> Vec<u16> {
    text.chars().map(|character| face.glyph(character).advance).collect()
}

fn pitch(face: &Face) -> i32 {
    face.extent().ascent + face.extent().descent
}

fn measure_alike(left: &Face, right: &Face) -> bool {
    (left.latin1(), left.extent(), left.is_known())
        == (right.latin1(), right.extent(), right.is_known())
}
