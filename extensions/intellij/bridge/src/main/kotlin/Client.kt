package axle.bridge

import axle.protocol.Method
import axle.protocol.Notification
import java.io.*
import java.util.concurrent.ConcurrentHashMap
import java.util.concurrent.CopyOnWriteArrayList
import java.util.concurrent.LinkedBlockingQueue
import java.util.concurrent.atomic.AtomicLong
import kotlin.concurrent.thread
import kotlinx.coroutines.*
import kotlinx.serialization.json.*

internal val wire = Json { ignoreUnknownKeys = true }

/** A failure whose message is written for the user. [code] is the protocol's, if the core refused. */
class AxleError(message: String, val code: Int? = null) : Exception(message)

val Throwable.reason: String get() = message ?: toString()

internal typealias Handler = suspend (JsonElement) -> JsonElement

/** JSON-RPC with the core. Two threads of its own do all reading and writing, so no caller ever blocks. */
class Client internal constructor(
    input: InputStream,
    output: OutputStream,
    private val handlers: Map<String, Handler>,
    private val scope: CoroutineScope,
    private val log: Log,
) : AutoCloseable {
    /** Completes when the connection has ended, with the fault that ended it, if any. */
    val closed = CompletableDeferred<String?>()

    private val lastId = AtomicLong()
    private val outbox = LinkedBlockingQueue<JsonElement>()
    private val waiting = ConcurrentHashMap<Long, CompletableDeferred<JsonElement>>()
    private val answering = ConcurrentHashMap<JsonElement, Job>()
    private val listeners = CopyOnWriteArrayList<(String, JsonElement) -> Unit>()

    init {
        thread(isDaemon = true, name = "Axle reader") {
            untilBroken { input.buffered().use { while (true) receive(it.readFrame() ?: break) } }
        }
        thread(isDaemon = true, name = "Axle writer") {
            untilBroken {
                output.buffered().use { while (true) it.writeFrame((outbox.take() as? JsonObject ?: break).toString()) }
            }
        }
    }

    /** Cancelling the caller cancels the request in the core. */
    suspend fun <P, R> request(method: Method<P, R>, params: P): R {
        val id = lastId.incrementAndGet()
        val answer = CompletableDeferred<JsonElement>()
        waiting[id] = answer
        try {
            if (closed.isCompleted) throw gone()
            call(id, method, params)
            return wire.decodeFromJsonElement(method.result, answer.await())
        } finally {
            val cancel = buildJsonObject { put("id", id) }
            if (waiting.remove(id) != null) send("method" to JsonPrimitive("$/cancelRequest"), "params" to cancel)
        }
    }

    /** A request whose answer is of no interest. Those of one thread go out in order. */
    fun <P> post(method: Method<P, *>, params: P) = call(lastId.incrementAndGet(), method, params)

    /** The listener runs on the reading thread. So it sees everything in order, and nothing piles up here. */
    fun <P> on(notification: Notification<P>, listener: (P) -> Unit): AutoCloseable {
        val filtered = { name: String, params: JsonElement ->
            if (name == notification.name) listener(wire.decodeFromJsonElement(notification.params, params))
        }
        listeners += filtered
        return AutoCloseable { listeners -= filtered }
    }

    /** Closes the core's input, which is what ends a core. */
    override fun close() = end(null)

    private fun end(fault: String?) {
        if (!closed.complete(fault)) return
        outbox.put(JsonNull)
        waiting.values.forEach { it.completeExceptionally(gone()) }
        answering.values.forEach { it.cancel() }
    }

    private fun gone() = AxleError("Axle's core stopped before it answered. Try again.")

    private fun untilBroken(work: () -> Unit) {
        try {
            work()
        } catch (error: IOException) {
            end(error.reason)
        } finally {
            end(null)
        }
    }

    private fun <P> call(id: Long, method: Method<P, *>, params: P) = send(
        "id" to JsonPrimitive(id),
        "method" to JsonPrimitive(method.name),
        "params" to wire.encodeToJsonElement(method.params, params),
    )

    private fun send(vararg fields: Pair<String, JsonElement>) {
        if (!closed.isCompleted) outbox.put(JsonObject(mapOf("jsonrpc" to JsonPrimitive("2.0"), *fields)))
    }

    private fun receive(text: String) {
        try {
            val message = wire.parseToJsonElement(text).jsonObject
            val method = message.text("method")
            val id = message["id"]
            val params = message["params"] ?: JsonObject(emptyMap())
            when {
                method == null -> settle(message)
                id != null -> answer(id, method, params)
                method == "$/cancelRequest" -> params.field("id")?.let { answering[it]?.cancel() }
                else -> listeners.forEach { it(method, params) }
            }
        } catch (error: RuntimeException) {
            // Only the kind, because a parser's message quotes its input, which may hold a key.
            log.write("A message from the core was passed over: ${error.javaClass.name}")
        }
    }

    private fun settle(response: JsonObject) {
        val answer = response.text("id")?.toLongOrNull()?.let(waiting::remove) ?: return
        val error = response["error"]
        if (error == null) answer.complete(response["result"] ?: JsonNull)
        else answer.completeExceptionally(AxleError(error.text("message").orEmpty(), error.text("code")?.toIntOrNull()))
    }

    private fun answer(id: JsonElement, method: String, params: JsonElement) {
        fun refuse(code: Int, message: String) =
            send("id" to id, "error" to buildJsonObject { put("code", code); put("message", message) })

        val handler = handlers[method] ?: return refuse(-32601, "This editor does not answer $method.")
        val job = scope.launch {
            runCatching { handler(params) }
                .onSuccess { send("id" to id, "result" to it) }
                .onFailure { refuse(if (it is CancellationException) -32800 else -32603, it.reason) }
        }
        answering[id] = job
        job.invokeOnCompletion { answering.remove(id) }
    }
}

internal fun JsonElement.field(name: String): JsonElement? = (this as? JsonObject)?.get(name)

internal fun JsonElement.text(name: String): String? = (field(name) as? JsonPrimitive)?.contentOrNull
