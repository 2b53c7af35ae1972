//! Black and white PNG figures. They are stored uncompressed, so that no compressor's version shows in a fixture.

/// A picture group for `raw`, `size` twips large, whose pixel `(x, y)` is black where `ink` says so.
pub fn picture(size: (u32, u32), pixels: (u32, u32), ink: impl Fn(u32, u32) -> bool) -> String {
    let (width, height) = pixels;
    let mut scanlines = Vec::new();
    for y in 0..height {
        scanlines.push(0);
        for left in (0..width).step_by(8) {
            scanlines.push(
                (left..left + 8).fold(0, |byte, x| byte << 1 | u8::from(x >= width || !ink(x, y))),
            );
        }
    }
    let one_bit_grey = [1, 0, 0, 0, 0];
    let png = [
        b"\x89PNG\r\n\x1a\n".to_vec(),
        chunk(b"IHDR", &[&width.to_be_bytes()[..], &height.to_be_bytes(), &one_bit_grey].concat()),
        chunk(b"IDAT", &zlib_stored(&scanlines)),
        chunk(b"IEND", &[]),
    ]
    .concat();
    let hex: Vec<String> = png
        .chunks(64)
        .map(|line| line.iter().map(|byte| format!("{byte:02X}")).collect())
        .collect();
    format!(
        r"{{\*\shppict{{\pict\pngblip\picwgoal{}\pichgoal{} {} }}}}",
        size.0,
        size.1,
        hex.join("\n")
    )
}

fn chunk(kind: &[u8; 4], data: &[u8]) -> Vec<u8> {
    let body = [kind, data].concat();
    [&(data.len() as u32).to_be_bytes()[..], &body, &crc32fast::hash(&body).to_be_bytes()].concat()
}

fn zlib_stored(data: &[u8]) -> Vec<u8> {
    let length = u16::try_from(data.len()).expect("a test picture fits in one stored block");
    let (low, high) = data.iter().fold((1, 0), |(low, high), &byte| {
        let low = (low + u32::from(byte)) % 65521;
        (low, (high + low) % 65521)
    });
    let adler: u32 = high << 16 | low;
    [&[0x78, 1, 1][..], &length.to_le_bytes(), &(!length).to_le_bytes(), data, &adler.to_be_bytes()]
        .concat()
}
