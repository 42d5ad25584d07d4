package axle.bridge

import axle.protocol.*
import kotlinx.coroutines.*
import kotlinx.coroutines.channels.Channel
import kotlinx.coroutines.flow.*

val CompletionStatus.label: String
    get() = when (state) {
        "ready" -> "Axle"
        "noModel", "failing" -> "Axle: no completions"
        else -> "Axle: $state"
    }

val CompletionStatus.meaning: String
    get() = when (state) {
        "noModel" -> "Tab completion needs a model with the role \"autocomplete\". Choose one in Axle's settings."
        "failing" -> "Tab completion is on, but fails: $error"
        else -> "Tab completion is $state."
    }

/** Tab completion. It knows whether the core offers any, because the IDE asks only one provider for each key. */
class Completions(private val core: Core) {
    private val latest = MutableStateFlow<CompletionStatus?>(null)
    val status: StateFlow<CompletionStatus?> = latest

    init {
        core.scope.launch {
            core.state.collectLatest { state ->
                latest.value = null
                if (state is CoreState.Up) follow(state.client)
            }
        }
    }

    /** Returns at once. The first call starts the core. */
    fun isOffered(): Boolean {
        core.start()
        return status.value?.state in setOf("ready", "failing")
    }

    /** A failure gives nothing, because a notice for each key would be worse. The status keeps its cause. */
    suspend fun suggest(path: String, text: String, offset: Int, manual: Boolean): String? = try {
        val params = CompletionInlineParams(path = path, text = text, offset = offset.toLong(), manual = manual)
        core.running?.request(Methods.completionInline, params)?.text?.forDocument()
    } catch (_: AxleError) {
        null
    }

    fun accepted() {
        core.running?.post(Methods.completionAccepted, Empty)
    }

    /** Says how things stand afterwards. */
    suspend fun toggle(): String {
        val enabled = core.request(Methods.completionStatus, CompletionStatusParams()).state == "off"
        val now = core.request(Methods.completionConfigure, CompletionConfigureParams(enabled = enabled))
        latest.value = now
        return now.meaning
    }

    /** The status item's menu. */
    fun choices(): Map<String, suspend () -> Unit> {
        val state = status.value?.state
        val (snooze, minutes) = if (state == "snoozed") "End the Snooze" to 0.0 else "Snooze for 30 Minutes" to 30.0
        return mapOf(
            snooze to CompletionConfigureParams(snoozeMinutes = minutes),
            (if (state == "off") "Turn On" else "Turn Off") to CompletionConfigureParams(enabled = state == "off"),
        ).mapValues { (_, change) -> suspend { latest.value = core.request(Methods.completionConfigure, change) } }
    }

    private suspend fun follow(client: Client): Unit = coroutineScope {
        val stale = Channel<Unit>(Channel.CONFLATED).apply { trySend(Unit) }
        client.on(Notifications.configChanged) { stale.trySend(Unit) }
        client.on(Notifications.completionStatusChanged) { stale.trySend(Unit) }
        // The core does not announce the end of a snooze.
        launch {
            latest.mapNotNull { it?.snoozedUntil }.collectLatest { until ->
                delay(maxOf(0L, until.toLong() - System.currentTimeMillis()) + 1000)
                stale.trySend(Unit)
            }
        }
        for (each in stale) {
            latest.value = try {
                client.request(Methods.completionStatus, CompletionStatusParams())
            } catch (_: AxleError) {
                null
            }
        }
    }
}
