package axle.bridge

import axle.protocol.*
import java.util.UUID
import kotlinx.coroutines.*
import kotlinx.coroutines.channels.Channel
import kotlinx.coroutines.flow.collectLatest

private const val REFRESH_PAUSE_MS = 300L

interface SavedState {
    var text: String?
}

/** Joins one page to the core, through a channel of its own. [toPage] gets each message as JSON, in order. */
class GuiChannel(
    private val core: Core,
    private val actions: GuiActions,
    private val saved: SavedState,
    private val toPage: (String) -> Unit,
) : AutoCloseable {
    private val inbox = Channel<String>(Channel.UNLIMITED)
    private val outbox = Channel<ToGui>(Channel.UNLIMITED)
    private val activity = Channel<Unit>(Channel.CONFLATED)

    @Volatile
    private var toCore: ((ToHost.Rpc) -> Unit)? = null

    private val job = core.scope.launch(Dispatchers.Default) {
        // The IDE looks at the disk only when its window gains the focus, which it keeps while the agent works.
        launch {
            for (each in activity) {
                delay(REFRESH_PAUSE_MS)
                actions.workbench.refresh()
            }
        }

        var page: Job? = null
        for (text in inbox) {
            when (val message = decode(text) ?: continue) {
                is ToHost.Rpc -> toCore?.invoke(message)
                is ToHost.SaveState -> saved.text = message.state
                is ToHost.Ready -> {
                    page?.cancelAndJoin()
                    page = launch { follow() }
                }
                else -> actions.attempt { actions.perform(message) }
            }
        }
    }

    /** Takes what the page posted. It returns at once, on any thread. */
    fun fromPage(text: String) {
        inbox.trySend(text)
    }

    /** Holds the message until the page is connected. */
    fun send(message: ToGui) {
        outbox.trySend(message)
    }

    override fun close() = job.cancel()

    private fun decode(text: String): ToHost? = try {
        wire.decodeFromString(ToHost.serializer(), text)
    } catch (_: IllegalArgumentException) {
        core.log.write("A message from the GUI was passed over, because this plugin does not know it.")
        null
    }

    private suspend fun follow() {
        core.start()
        core.state.collectLatest { state ->
            when (state) {
                is CoreState.Up -> connect(state)
                is CoreState.Down -> post(ToGui.Disconnected(reason = state.reason, final = state.final))
                else -> Unit
            }
        }
    }

    /** Lasts until the core's state changes or the page goes. */
    private suspend fun connect(up: CoreState.Up) {
        val name = UUID.randomUUID().toString()
        val listener = up.client.on(Notifications.channelMessage) {
            if (it.channel != name) return@on
            post(ToGui.Rpc(message = it.message))
            if (it.message.field("params")?.field("event")?.text("type") != "item.delta") activity.trySend(Unit)
        }
        try {
            toCore = { up.client.post(Methods.channelSend, ChannelSendParams(channel = name, message = it.message)) }
            post(ToGui.Connected(workspaceRoots = up.roots, state = saved.text))
            for (message in outbox) post(message)
        } finally {
            toCore = null
            listener.close()
            up.client.post(Methods.channelClose, ChannelCloseParams(channel = name))
            if (core.state.value !== up) post(ToGui.Disconnected(reason = "Axle's core is starting again.", final = false))
        }
    }

    private fun post(message: ToGui) = toPage(wire.encodeToString(ToGui.serializer(), message))
}
