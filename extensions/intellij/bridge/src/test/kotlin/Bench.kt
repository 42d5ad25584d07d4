package axle.bridge

import axle.protocol.*
import java.io.File
import kotlinx.coroutines.*
import kotlinx.coroutines.channels.Channel
import kotlinx.serialization.json.*

/** Run by scripts/bench/suites/bridge.ts. It answers each line of its input with one of figures. */
fun main(arguments: Array<String>) = runBlocking {
    val (executable, workspace) = arguments
    val desk = Desk(File(workspace, "kept"))
    val core = Core(CoroutineScope(SupervisorJob()), desk, Log("the output above", System.err::println)) {
        Launch(File(executable), listOf(workspace), System.getenv())
    }
    val client = core.client()

    for (line in generateSequence(::readLine)) {
        if (line.startsWith("ping")) {
            val count = line.substringAfter(' ').toInt()
            val times = List(count) { System.nanoTime().also { client.request(Methods.ping, Empty) }.let { System.nanoTime() - it } }
            println(times.sorted()[count / 2] / 1e3)
        } else {
            println(stream(core, desk, workspace))
        }
    }
    core.scope.cancel()
}

/** Plays the page for one turn. Gives the number of deltas, their text, and the live heap at the end. */
private suspend fun stream(core: Core, desk: Desk, workspace: String): JsonObject {
    val inbox = Channel<JsonElement>(Channel.UNLIMITED)
    val saved = object : SavedState {
        override var text: String? = null
    }
    val channel = GuiChannel(core, GuiActions(core, desk), saved) { inbox.trySend(Json.parseToJsonElement(it)) }
    fun ask(method: String, params: JsonObject) =
        channel.fromPage(json(
            "type" to "rpc",
            "message" to json("jsonrpc" to "2.0", "id" to method, "method" to method, "params" to params),
        ).toString())

    channel.fromPage("""{"type":"ready"}""")
    val roots = JsonArray(listOf(JsonPrimitive(workspace)))
    val text = StringBuilder()
    var deltas = 0
    for (received in inbox) {
        val message = received.field("message")
        val event = message?.field("params")?.field("event")
        when (event?.text("type") ?: message?.text("id") ?: received.text("type")) {
            "connected" -> ask(
                "initialize",
                json(
                    "protocolVersion" to JsonPrimitive(PROTOCOL_VERSION),
                    "client" to json("name" to "bench"),
                    "workspaceRoots" to roots,
                ),
            )
            "initialize" -> ask("task/create", json())
            "task/create" -> ask(
                "turn/start",
                json("taskId" to message!!.field("result")!!.text("taskId")!!, "text" to "count"),
            )
            "item.started" -> text.append(event!!.field("item")!!.takeIf { it.text("type") == "message" }?.text("text").orEmpty())
            "item.delta" -> text.append(event!!.text("text")).also { deltas++ }
            "turn.completed" -> break
        }
    }
    System.gc()
    val heap = Runtime.getRuntime().run { totalMemory() - freeMemory() }
    channel.close()
    return json("deltas" to JsonPrimitive(deltas), "text" to text.toString(), "heap" to JsonPrimitive(heap))
}
