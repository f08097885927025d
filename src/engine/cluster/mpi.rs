//! The transport over MPI.
//!
//! One thread makes every MPI call. It polls and sleeps in between, because MPI's blocking calls
//! keep a core busy while they wait. Rank 0 and each other rank also exchange heartbeats, because
//! MPI does not report a process that has died and not every launcher ends the rest.
//!
//! The channels are the standard library's, which sleep at once. Crossbeam's first yield several
//! times, and each yield costs a time slice on a core that a worker keeps busy.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use mpi::request::{Request, StaticScope};
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, Destination, Equivalence, Source};
use mpi::{Tag, Threading};

use super::{Arrival, Transport};

/// The sleep between polls is half the time since the last message, within these bounds. A message
/// to send ends it early.
const MIN_SLEEP: Duration = Duration::from_millis(1);
const MAX_SLEEP: Duration = Duration::from_millis(10);
const HEARTBEAT_EVERY: Duration = Duration::from_secs(1);
/// A rank that is silent for this long counts as gone.
const MAX_SILENCE: Duration = Duration::from_secs(60);
/// MPI counts bytes in 32 bits, so a longer message is sent in pieces of this size.
const PIECE_BYTES: usize = 1 << 20;
/// No more messages are accepted while this many are unread, so that their senders hold back.
const MAX_UNREAD: usize = 1024;
/// The exit code of a job that is aborted.
const ABORTED: i32 = 2;

const HEARTBEAT: Tag = 0;
const PIECE: Tag = 1;
const LAST_PIECE: Tag = 2;
/// The last thing that a rank sends to another.
const FAREWELL: Tag = 3;

/// This process as a rank of an MPI job.
///
/// Dropping it waits until every rank has dropped its own. If a rank is gone without having done
/// so, dropping it aborts the job.
pub(crate) struct Mpi {
    rank: usize,
    host: String,
    outgoing: Option<Sender<(usize, Arc<Vec<u8>>)>>,
    incoming: Mutex<Receiver<Arrival>>,
    queues: Arc<QueueLengths>,
    thread: Option<JoinHandle<()>>,
}

/// How much is queued between the engine and the thread that calls MPI.
struct QueueLengths {
    /// For each rank, the messages that it has not taken.
    backlogs: Vec<AtomicUsize>,
    /// The arrivals that the engine has not read.
    unread: AtomicUsize,
}

impl Mpi {
    /// Initialises MPI, which a process can do once.
    pub(crate) fn start() -> Result<Self, String> {
        let (outgoing, to_send) = channel();
        let (arrivals, incoming) = channel();
        let (report_start, started) = channel();
        let serve = move || {
            let Some((universe, _)) = mpi::initialize_with_threading(Threading::Funneled) else {
                return;
            };
            let poller = Poller::new(universe.world(), arrivals);
            let host = mpi::environment::processor_name().unwrap_or_default();
            let start = (poller.rank, host, Arc::clone(&poller.queues));
            report_start.send(start).ok();
            poller.run(&to_send);
        };
        let thread = std::thread::Builder::new().name("mpi".into()).spawn(serve);
        let thread = thread.map_err(|error| format!("cannot start a thread for MPI: {error}"))?;
        let (rank, host, queues) =
            (started.recv()).map_err(|_| "this process has started MPI before")?;
        Ok(Self {
            rank,
            host,
            outgoing: Some(outgoing),
            incoming: Mutex::new(incoming),
            queues,
            thread: Some(thread),
        })
    }

    /// The name of the machine that this rank runs on.
    pub(crate) fn host(&self) -> &str {
        &self.host
    }
}

impl Transport for Mpi {
    fn rank(&self) -> usize {
        self.rank
    }

    fn ranks(&self) -> usize {
        self.queues.backlogs.len()
    }

    fn send(&self, to: usize, message: Arc<Vec<u8>>) {
        self.queues.backlogs[to].fetch_add(1, Relaxed);
        if let Some(outgoing) = &self.outgoing {
            outgoing.send((to, message)).ok();
        }
    }

    fn backlog(&self, to: usize) -> usize {
        self.queues.backlogs[to].load(Relaxed)
    }

    fn receive(&self, wait: Duration) -> Option<Arrival> {
        let incoming = self.incoming.lock().unwrap_or_else(PoisonError::into_inner);
        let arrival = incoming.recv_timeout(wait).ok()?;
        self.queues.unread.fetch_sub(1, Relaxed);
        Some(arrival)
    }
}

impl Drop for Mpi {
    fn drop(&mut self) {
        self.outgoing = None;
        if let Some(thread) = self.thread.take() {
            thread.join().ok();
        }
    }
}

/// A send or a receive that is under way, with the buffer that MPI uses until it completes.
struct Transfer<B> {
    request: Option<Request<'static, [u8], StaticScope>>,
    buffer: B,
    tag: Tag,
}

impl<B> Transfer<B> {
    fn is_complete(&mut self) -> bool {
        self.request = (self.request.take()).and_then(|request| request.test().err());
        self.request.is_none()
    }
}

/// The traffic with one rank.
#[derive(Default)]
struct Peer {
    sends: VecDeque<Transfer<Arc<Vec<u8>>>>,
    receives: VecDeque<Transfer<Vec<u8>>>,
    /// The pieces so far of the message that is arriving.
    message: Vec<u8>,
    silence: Duration,
    has_left: bool,
}

/// The state of the thread that calls MPI.
struct Poller {
    world: SimpleCommunicator,
    rank: usize,
    peers: Vec<Peer>,
    arrivals: Sender<Arrival>,
    queues: Arc<QueueLengths>,
    has_lost_a_rank: bool,
    /// When a message last came or left, or a long one last advanced.
    last_message: Instant,
}

impl Poller {
    fn new(world: SimpleCommunicator, arrivals: Sender<Arrival>) -> Self {
        let (rank, ranks) = (world.rank() as usize, world.size() as usize);
        Self {
            world,
            rank,
            peers: (0..ranks).map(|_| Peer::default()).collect(),
            arrivals,
            queues: Arc::new(QueueLengths {
                backlogs: (0..ranks).map(|_| AtomicUsize::new(0)).collect(),
                unread: AtomicUsize::new(0),
            }),
            has_lost_a_rank: false,
            last_message: Instant::now(),
        }
    }

    fn sleep(&self) -> Duration {
        (self.last_message.elapsed() / 2).clamp(MIN_SLEEP, MAX_SLEEP)
    }

    /// Returns when `to_send` has closed and no transfer is left on any rank.
    fn run(mut self, to_send: &Receiver<(usize, Arc<Vec<u8>>)>) {
        let mut last_beat = Instant::now();
        loop {
            match to_send.recv_timeout(self.sleep()) {
                Ok(first) => {
                    let queued = to_send.try_iter().take(MAX_UNREAD);
                    for (to, message) in [first].into_iter().chain(queued) {
                        self.send(to, &message);
                    }
                }
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return self.leave(),
            }
            let is_listening = self.queues.unread.load(Relaxed) < MAX_UNREAD;
            self.poll(is_listening);
            if last_beat.elapsed() >= HEARTBEAT_EVERY {
                last_beat = Instant::now();
                for rank in self.watched() {
                    if self.peers[rank].sends.is_empty() {
                        self.post(rank, Arc::default(), 0..0, HEARTBEAT);
                    }
                    if is_listening {
                        self.count_silence(rank);
                    }
                }
            }
        }
    }

    /// Takes leave of every rank and waits for theirs, so that MPI can be finalised without waiting.
    fn leave(mut self) {
        for rank in 0..self.peers.len() {
            if rank != self.rank {
                self.post(rank, Arc::default(), 0..0, FAREWELL);
            }
        }
        self.peers[self.rank].has_left = true;
        let (mut last_beat, mut waited) = (Instant::now(), Duration::ZERO);
        while !(self.peers.iter()).all(|peer| peer.has_left && peer.sends.is_empty()) {
            if self.has_lost_a_rank || waited >= MAX_SILENCE {
                self.world.abort(ABORTED);
            }
            std::thread::sleep(self.sleep());
            self.poll(true);
            if last_beat.elapsed() >= HEARTBEAT_EVERY {
                last_beat = Instant::now();
                // Rank 0 may take any time to write its files. The other ranks then leave at once.
                if self.peers[0].has_left {
                    waited += HEARTBEAT_EVERY;
                } else {
                    self.count_silence(0);
                }
            }
        }
    }

    /// The ranks with which this one exchanges heartbeats.
    fn watched(&self) -> Range<usize> {
        match self.rank {
            0 => 1..self.peers.len(),
            _ => 0..1,
        }
    }

    /// Silence is counted in this rank's own heartbeats, so a job that was suspended loses no rank.
    fn count_silence(&mut self, rank: usize) {
        let peer = &mut self.peers[rank];
        peer.silence += HEARTBEAT_EVERY;
        if peer.silence == MAX_SILENCE && !peer.has_left {
            self.has_lost_a_rank = true;
            self.queues.unread.fetch_add(1, Relaxed);
            self.arrivals.send(Arrival::Gone(rank)).ok();
        }
    }

    fn send(&mut self, to: usize, message: &Arc<Vec<u8>>) {
        self.last_message = Instant::now();
        let mut start = 0;
        while message.len() - start > PIECE_BYTES {
            self.post(to, Arc::clone(message), start..start + PIECE_BYTES, PIECE);
            start += PIECE_BYTES;
        }
        self.post(to, Arc::clone(message), start..message.len(), LAST_PIECE);
    }

    /// The send is synchronous: it completes only when the recipient has begun to take it. The
    /// backlog thus shows a slow rank, whose messages would otherwise pile up inside MPI.
    fn post(&mut self, to: usize, buffer: Arc<Vec<u8>>, range: Range<usize>, tag: Tag) {
        // SAFETY: the transfer owns the bytes, which neither move nor change, and it is dropped only
        // after its request has completed.
        let bytes: &'static [u8] = unsafe { &*std::ptr::from_ref(&buffer[range]) };
        let recipient = self.world.process_at_rank(to as i32);
        let request = recipient.immediate_synchronous_send_with_tag(StaticScope, bytes, tag);
        self.peers[to].sends.push_back(Transfer {
            request: Some(request),
            buffer,
            tag,
        });
    }

    /// Begins to receive a message, and returns whether there was one.
    fn accept(&mut self) -> bool {
        let Some((message, status)) = self.world.any_process().immediate_matched_probe() else {
            return false;
        };
        let mut buffer = vec![0; status.count(u8::equivalent_datatype()) as usize];
        // SAFETY: the transfer owns the bytes, which do not move, and it is neither read nor dropped
        // before its request has completed.
        let bytes: &'static mut [u8] = unsafe { &mut *std::ptr::from_mut(&mut buffer[..]) };
        let request = message.immediate_matched_receive_into(StaticScope, bytes);
        let peer = &mut self.peers[status.source_rank() as usize];
        peer.silence = Duration::ZERO;
        peer.receives.push_back(Transfer {
            request: Some(request),
            buffer,
            tag: status.tag(),
        });
        true
    }

    /// Advances every transfer, and hands over the messages that are whole.
    fn poll(&mut self, is_listening: bool) {
        for _ in 0..if is_listening { MAX_UNREAD } else { 0 } {
            // Open MPI reads the network only after a probe has failed, so a second one may succeed.
            if !(0..2).any(|_| self.accept()) {
                break;
            }
        }
        let (watched, mut has_moved) = (self.watched(), false);
        for (rank, peer) in self.peers.iter_mut().enumerate() {
            while let Some(sent) = peer.sends.pop_front_if(Transfer::is_complete) {
                self.queues.backlogs[rank].fetch_sub(usize::from(sent.tag == LAST_PIECE), Relaxed);
                has_moved |= sent.tag == PIECE;
            }
            while let Some(received) = peer.receives.pop_front_if(Transfer::is_complete) {
                peer.silence = Duration::ZERO;
                has_moved |= received.tag != HEARTBEAT;
                peer.message.extend_from_slice(&received.buffer);
                peer.has_left |= received.tag == FAREWELL;
                let arrival = match received.tag {
                    LAST_PIECE => Arrival::Message(rank, std::mem::take(&mut peer.message)),
                    FAREWELL if watched.contains(&rank) => Arrival::Gone(rank),
                    _ => continue,
                };
                self.queues.unread.fetch_add(1, Relaxed);
                self.arrivals.send(arrival).ok();
            }
        }
        if has_moved {
            self.last_message = Instant::now();
        }
    }
}
