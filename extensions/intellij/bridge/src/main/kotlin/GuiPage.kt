package axle.bridge

import com.sun.net.httpserver.*
import java.io.File
import java.net.InetSocketAddress
import java.util.UUID
import kotlinx.serialization.json.JsonPrimitive

private val MEDIA_TYPES = mapOf(
    "html" to "text/html; charset=utf-8",
    "js" to "text/javascript",
    "css" to "text/css",
    "svg" to "image/svg+xml",
    "wasm" to "application/wasm",
)

/** [variables] are the GUI's `--vscode-` variables, without that prefix. */
class Theme(val dark: Boolean, val variables: Map<String, String>)

/**
 * Serves the GUI's static files to the IDE's browser. The core cannot be reached this way: messages leave the page
 * through [post], a JavaScript statement that hands the variable `text` to the IDE.
 */
class GuiPage(private val folder: File, private val post: String, private val theme: () -> Theme) : AutoCloseable {
    private val base = "/${UUID.randomUUID()}/"
    private val server = HttpServer.create(InetSocketAddress("127.0.0.1", 0), 0).apply {
        createContext(base) { exchange -> exchange.use(::serve) }
        start()
    }
    val url = "http://127.0.0.1:${server.address.port}${base}index.html"

    override fun close() = server.stop(0)

    private fun serve(exchange: HttpExchange) {
        val name = exchange.requestURI.path.removePrefix(base)
        val file = folder.resolve(name).normalize()
        val body = when {
            name == "host.js" -> hostScript().toByteArray()
            !file.startsWith(folder.normalize()) || !file.isFile -> return exchange.sendResponseHeaders(404, -1)
            name == "index.html" -> file.readText().replace("<head>", """<head><script defer src="host.js"></script>""").toByteArray()
            else -> file.readBytes()
        }
        exchange.responseHeaders["Content-Type"] = listOf(MEDIA_TYPES[file.extension] ?: "application/octet-stream")
        exchange.responseHeaders["Content-Security-Policy"] = listOf(
            "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; worker-src 'self' blob:; " +
                "font-src 'self' data:; img-src 'self' data: blob:; form-action 'none'; frame-ancestors 'none'",
        )
        exchange.sendResponseHeaders(200, body.size.toLong())
        exchange.responseBody.write(body)
    }

    private fun hostScript() = """
        window.axleHost = {
          postMessage(message) {
            const text = JSON.stringify(message).replace(
                /[^ -~]/g,
                (unit) => "\\u" + unit.charCodeAt(0).toString(16).padStart(4, "0"),
            );
            $post
          },
        };
    """ + themeScript(theme())
}

/** JavaScript that hands one message to the page. */
fun deliveryScript(json: String) = """window.dispatchEvent(new MessageEvent("message", { data: JSON.parse(${literal(json)}) }));"""

fun themeScript(theme: Theme): String =
    """document.body.className = "vscode-${if (theme.dark) "dark" else "light"}";""" +
        theme.variables.entries.joinToString("") { (name, value) ->
            "document.documentElement.style.setProperty(${literal("--vscode-$name")}, ${literal(value)});"
        }

/** Only ASCII passes in either direction, so that nothing depends on how JCEF's native side converts strings. */
private fun literal(text: String): String = buildString {
    for (unit in JsonPrimitive(text).toString()) {
        if (unit <= '~') append(unit) else append("\\u").append(unit.code.toString(16).padStart(4, '0'))
    }
}
