package axle.bridge

import axle.protocol.PROTOCOL_VERSION
import kotlinx.coroutines.channels.Channel
import kotlinx.serialization.json.*

/** Speaks to the bridge as the GUI does. */
class Page(setting: Setting) {
    private val inbox = Channel<JsonElement>(Channel.UNLIMITED)
    private val passed = mutableListOf<JsonElement>()
    private var lastId = 0
    private val saved = object : SavedState {
        override var text: String? = null
    }
    val channel = GuiChannel(setting.core, setting.actions, saved) { inbox.trySend(Json.parseToJsonElement(it)) }
    lateinit var taskId: String

    fun post(
        type: String,
        vararg fields: Pair<String, Any>,
    ) = channel.fromPage(json("type" to type, *fields).toString())

    /** The first match that no earlier call took. */
    private suspend fun <T : Any> take(pick: (JsonElement) -> T?): T {
        var at = 0
        while (true) {
            if (at == passed.size) passed += inbox.receive()
            pick(passed[at])?.let { return it.also { passed.removeAt(at) } }
            at++
        }
    }

    suspend fun next(type: String) = take { message -> message.takeIf { it.text("type") == type } }

    suspend fun event(type: String) = take { it.field("message")?.field("params")?.field("event")?.takeIf { event -> event.text("type") == type } }

    suspend fun request(method: String, vararg params: Pair<String, Any>, id: String = "${++lastId}"): JsonElement {
        post("rpc", "message" to json("jsonrpc" to "2.0", "id" to id, "method" to method, "params" to json(*params)))
        val answer = take { it.field("message")?.takeIf { message -> message.text("id") == id } }
        return answer.field("result") ?: error("$method failed: $answer")
    }

    suspend fun connect(): JsonElement = next("connected").also {
        val version = JsonPrimitive(PROTOCOL_VERSION)
        request(
            "initialize",
            "protocolVersion" to version,
            "client" to json("name" to "gui"),
            "workspaceRoots" to it.field("workspaceRoots")!!,
        )
    }

    suspend fun startTurn(text: String, yes: Boolean = false) {
        taskId = request("task/create").text("taskId")!!
        request("turn/start", "taskId" to taskId, "text" to text, "yes" to JsonPrimitive(yes), "permissions" to "ask")
    }

    suspend fun allow(approval: JsonElement) =
        request(
            "approval/answer",
            "taskId" to taskId,
            "approvalId" to approval.text("approvalId")!!,
            "decision" to "allow",
        )

    suspend fun turnStatus() = event("turn.completed").let { it.text("error") ?: it.text("status") }
}

suspend fun Setting.openPage() = Page(this).apply {
    post("ready")
    connect()
}
