//! What writing needs from a Unix system.

use std::fs::{File, Metadata, Permissions};
use std::io;
use std::os::fd::{AsFd, AsRawFd};
use std::os::unix::fs::{FileTypeExt, MetadataExt, PermissionsExt, fchown};
use std::path::Path;

use filedescriptor::FileDescriptor;
use nix::fcntl::{AT_FDCWD, AtFlags, FcntlArg, OFlag, fcntl};
use nix::sys::signal::SigSet;
use nix::unistd::{AccessFlags, access, linkat};

/// What all the names of one file have in common.
#[derive(Clone, Copy, PartialEq)]
pub struct FileId {
    device: u64,
    inode: u64,
}

impl FileId {
    /// `None` for a device such as a terminal or `/dev/null`.
    pub fn of(file: &Metadata) -> Option<Self> {
        (!file.file_type().is_char_device()).then(|| Self { device: file.dev(), inode: file.ino() })
    }
}

pub fn standard_input_metadata() -> Option<Metadata> {
    metadata(io::stdin())
}

pub fn standard_output_metadata() -> Option<Metadata> {
    metadata(io::stdout())
}

fn metadata(stream: impl AsFd) -> Option<Metadata> {
    File::from(stream.as_fd().try_clone_to_owned().ok()?).metadata().ok()
}

/// A file to write to that shares its offset and its flags with the descriptor `number`.
pub fn duplicate(number: i32) -> io::Result<File> {
    let is_writable = |file: &File| {
        let flags = fcntl(file, FcntlArg::F_GETFL).map(OFlag::from_bits_truncate);
        flags.is_ok_and(|flags| flags.intersects(OFlag::O_WRONLY | OFlag::O_RDWR))
    };
    let file = FileDescriptor::dup(&number).and_then(|copy| copy.as_file());
    let refuse = || io::Error::other(format!("descriptor {number} is not open for writing"));
    file.ok().filter(is_writable).ok_or_else(refuse)
}

/// Whether a device or a pipe can be written.
pub fn check_stream(path: &Path) -> io::Result<()> {
    // Opening a pipe would wait for its reader, and closing it would send the reader away.
    if path.metadata()?.file_type().is_fifo() {
        return Ok(access(path, AccessFlags::W_OK)?);
    }
    File::options().append(true).open(path).map(drop)
}

/// A file without a name, which [`link`] can give it.
#[cfg(target_os = "linux")]
pub fn linkable_in(folder: &Path) -> io::Result<File> {
    use std::os::unix::fs::OpenOptionsExt;
    File::options().read(true).write(true).custom_flags(OFlag::O_TMPFILE.bits()).open(folder)
}

#[cfg(not(target_os = "linux"))]
pub fn linkable_in(_: &Path) -> io::Result<File> {
    Err(io::ErrorKind::Unsupported.into())
}

pub fn link(file: &File, name: &Path) -> io::Result<()> {
    let descriptor = format!("/proc/self/fd/{}", file.as_raw_fd());
    Ok(linkat(AT_FDCWD, descriptor.as_str(), AT_FDCWD, name, AtFlags::AT_SYMLINK_FOLLOW)?)
}

/// Gives `file` the group, owner and mode of `old`, as far as this user and the file system allow.
pub fn inherit(file: &File, old: &Metadata) {
    let _ = fchown(file, None, Some(old.gid()));
    let _ = fchown(file, Some(old.uid()), None);
    // Writing to a file clears its set-user-ID and set-group-ID bits.
    let _ = file.set_permissions(Permissions::from_mode(old.mode() & 0o777));
}

/// Does `work`. A signal that comes meanwhile takes effect afterwards.
pub fn with_signals_held<T>(work: impl FnOnce() -> io::Result<T>) -> io::Result<T> {
    // Any thread that does not block a signal may be given it. All the others are rayon's.
    let block = |signals: SigSet| {
        rayon::broadcast(|_| signals.thread_set_mask());
        signals.thread_set_mask()
    };
    let blocked_before = SigSet::thread_get_mask()?;
    block(SigSet::all())?;
    let outcome = work();
    block(blocked_before)?;
    outcome
}
