//! Tells UTF-8, UTF-16 and Windows-1252 apart.

use std::borrow::Cow;
use std::io::Read;

use encoding_rs::{Decoder, Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::unreadable;
use crate::Error;

/// How many bytes are read at a time.
const CHUNK_BYTES: u64 = 1 << 16;

/// A file, a chunk at a time. UTF-16 comes as UTF-8, so that an ASCII byte is always that character.
pub(super) struct Chunks<R> {
    pub name: String,
    source: R,
    /// How much of the source has been read.
    pub bytes_read: u64,
    is_finished: bool,
    decoder: Option<Decoder>,
}

impl<R: Read> Chunks<R> {
    pub fn new(name: &str, source: R) -> Self {
        Self { name: name.to_owned(), source, bytes_read: 0, is_finished: false, decoder: None }
    }

    pub fn next(&mut self) -> Result<Option<Vec<u8>>, Error> {
        if self.is_finished {
            return Ok(None);
        }
        let mut chunk = Vec::with_capacity(CHUNK_BYTES as usize);
        let count = self.source.by_ref().take(CHUNK_BYTES).read_to_end(&mut chunk);
        let count = count.map_err(|error| unreadable(&self.name, error.kind()))? as u64;
        if self.bytes_read == 0 {
            self.decoder = shown_by(&chunk).map(Encoding::new_decoder);
        }
        self.bytes_read += count;
        self.is_finished = count < CHUNK_BYTES;
        if let Some(decoder) = &mut self.decoder {
            let room = decoder.max_utf8_buffer_length(chunk.len()).expect("a chunk is short");
            let mut text = String::with_capacity(room);
            let _ = decoder.decode_to_string(&chunk, &mut text, self.is_finished);
            chunk = text.into_bytes();
        }
        if chunk.contains(&0) {
            let cause = "it is not text in UTF-8, UTF-16 or Windows-1252; save it as UTF-8";
            return Err(unreadable(&self.name, cause));
        }
        Ok(Some(chunk))
    }
}

/// The encoding of a file, if its start shows one.
fn shown_by(start: &[u8]) -> Option<&'static Encoding> {
    // Without a mark, UTF-16 shows in the zero bytes of its ASCII characters. Round numbers say when: in
    // the first 4 KiB, over half of the pairs have a zero on one side, and under a quarter as many on the other.
    let start = &start[..start.len().min(4096)];
    let zeros_at = |parity| start.iter().skip(parity).step_by(2).filter(|&&b| b == 0).count();
    match (Encoding::for_bom(start), zeros_at(0), zeros_at(1)) {
        (Some((encoding, _)), ..) => Some(encoding),
        (None, even, odd) if even > 4 * odd && even > start.len() / 4 => Some(UTF_16BE),
        (None, even, odd) if odd > 4 * even && odd > start.len() / 4 => Some(UTF_16LE),
        _ => None,
    }
}

/// Bytes from [`Chunks`] as text: UTF-8 if they are that, and otherwise Windows-1252.
pub(super) fn decoded(bytes: &[u8]) -> Cow<'_, str> {
    let legacy = |_| WINDOWS_1252.decode_without_bom_handling(bytes).0;
    str::from_utf8(bytes).map_or_else(legacy, Cow::Borrowed)
}
