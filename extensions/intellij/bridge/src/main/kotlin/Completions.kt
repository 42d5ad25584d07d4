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
        return configure(CompletionConfigureParams(enabled = enabled)).meaning
    }

    suspend fun configure(change: CompletionConfigureParams) = core.request(Methods.completionConfigure, change).also { latest.value = it }

    /** The status item's menu. An entry without a change only informs. */
    suspend fun choices(): Map<String, CompletionConfigureParams?> = buildMap {
        fun switch(on: Boolean, language: String?) =
            put("Turn ${if (on) "On" else "Off"}${language?.let { " for $it" }.orEmpty()}", CompletionConfigureParams(on, language))

        val now = core.request(Methods.completionStatus, CompletionStatusParams(path = core.editors.openFiles().active))
        if (now.state == "snoozed") put("End the Snooze", CompletionConfigureParams(snoozeMinutes = 0.0))
        else put("Snooze for 30 Minutes", CompletionConfigureParams(snoozeMinutes = 30.0))
        now.language?.let { switch(it in now.disabledLanguages, it) }
        switch(now.state == "off", null)
        for (rate in core.request(Methods.completionRates, Empty).rates) {
            put("Accepted ${rate.accepted} of ${rate.shown} in ${rate.language} (${rate.model})", null)
        }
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
