package axle.bridge

import axle.protocol.*
import kotlin.time.Duration.Companion.minutes
import kotlin.time.Duration.Companion.seconds
import kotlin.time.TimeSource
import kotlinx.coroutines.*
import kotlinx.coroutines.flow.*

/** The pause before each new start. When they are used up, the user decides. */
private val RESTART_PAUSES_MS = listOf(100L, 500L, 1000L, 2000L)

/** A core that lived this long was not in a crash loop. */
private val STABLE = 1.minutes
private val GREETING = 30.seconds

sealed interface CoreState {
    /** Nothing has needed the core yet. */
    data object Idle : CoreState
    data object Starting : CoreState
    class Up(val client: Client, val roots: List<String>, val process: Process?) : CoreState
    data class Down(val reason: String, val final: Boolean) : CoreState
}

/** A project's one core, and the session that answers its `host/` requests. It ends with [scope]. */
class Core(
    val scope: CoroutineScope,
    val editors: Editors,
    val log: Log,
    /** Asked at each start, off the UI thread. It may refuse with an [AxleError]. */
    val launch: () -> Launch,
) {
    private val handlers = hostHandlers(editors)
    private val current = MutableStateFlow<CoreState>(CoreState.Idle)
    val state: StateFlow<CoreState> = current
    private var life: Job? = null

    /** The client if the core is up. This never starts one. */
    val running: Client? get() = (state.value as? CoreState.Up)?.client

    /** Starts the core if need be, and waits through a restart. */
    suspend fun client(): Client {
        start()
        val settled = state.first { it is CoreState.Up && !it.client.closed.isCompleted || it is CoreState.Down && it.final }
        return (settled as? CoreState.Up)?.client ?: throw AxleError((settled as CoreState.Down).reason)
    }

    suspend fun <P, R> request(method: Method<P, R>, params: P): R = client().request(method, params)

    @Synchronized
    fun start() {
        if (life == null) restart()
    }

    /** A turn that is running goes on in the old core, and the new one relays it. */
    @Synchronized
    fun restart() {
        life?.cancel()
        current.value = CoreState.Starting
        life = scope.launch(Dispatchers.IO) {
            try {
                keepAlive()
            } catch (error: Exception) {
                set(CoreState.Down("${error.reason} The log is in ${log.place}.", final = true))
            }
        }
    }

    /** So that a command which is running does not take the user's save for its own work. */
    fun fileSaved(path: String) {
        running?.post(Methods.fileSaved, FileSavedParams(path = path))
    }

    private suspend fun keepAlive() {
        var crashes = 0
        while (true) {
            val started = TimeSource.Monotonic.markNow()
            val cause = serve(launch())
            if (started.elapsedNow() > STABLE) crashes = 0

            val pause = RESTART_PAUSES_MS.getOrNull(crashes++) ?: throw AxleError("Axle's core keeps stopping.$cause")
            set(CoreState.Down("Axle's core stopped.$cause", final = false))
            delay(pause)
        }
    }

    /** Returns when the connection has ended, with what is known of the cause. */
    private suspend fun serve(launch: Launch): String {
        val core = reach(launch, log)
        val client = Client(core.input, core.output, handlers, scope, log)
        var greeted = false
        val fault = try {
            greeted = greet(client, launch, core.token)
            if (greeted) set(CoreState.Up(client, launch.roots, core.process))
            client.closed.await()
        } finally {
            client.close()
            // It has no turn to finish, and may be a program that does not end with its input.
            if (!greeted) core.process?.toHandle()?.destroy()
        }
        return core.lastWords()?.let { " It said: $it" } ?: fault?.let { " $it" }.orEmpty()
    }

    /** False if the core went away meanwhile. A refusal is thrown, since another try would get the same. */
    private suspend fun greet(client: Client, launch: Launch, token: String?): Boolean {
        val greeting = InitializeParams(
            protocolVersion = PROTOCOL_VERSION,
            client = InitializeParamsClient(name = "jetbrains"),
            workspaceRoots = launch.roots,
            capabilities = InitializeParamsCapabilities(host = handlers.keys.toList()),
            token = token,
        )
        try {
            withTimeoutOrNull(GREETING) { client.request(Methods.initialize, greeting) }
                ?: throw AxleError("It gave no answer in $GREETING.")
            return true
        } catch (error: AxleError) {
            if (error.code == null && client.closed.isCompleted) return false
            throw AxleError("Axle's core (${launch.executable}) did not open a session. ${error.reason}")
        }
    }

    private suspend fun set(state: CoreState) {
        val context = currentCoroutineContext()
        synchronized(this) {
            // A life that was replaced has no more say.
            context.ensureActive()
            if (state is CoreState.Down) log.write(state.reason)
            current.value = state
        }
    }
}
