package axle.bridge

import java.io.*

private const val MAX_HEADER_BYTES = 1024

/** Twice what the core accepts, because a channel's message comes wrapped in another. */
private const val MAX_FRAME_BYTES = 128 shl 20
private val CONTENT_LENGTH = Regex("""^content-length: *(\d{1,9})\r$""", setOf(RegexOption.IGNORE_CASE, RegexOption.MULTILINE, RegexOption.UNIX_LINES))

/** The next message, or null when the stream has ended. */
internal fun InputStream.readFrame(): String? {
    val header = StringBuilder()
    while (!header.endsWith("\r\n\r\n") && header.length < MAX_HEADER_BYTES) {
        val byte = read()
        if (byte < 0) return null
        header.append(byte.toChar())
    }

    val length = CONTENT_LENGTH.find(header)?.groupValues?.get(1)?.toInt()
        ?: throw IOException("What it sent is not Axle's protocol.")
    if (length > MAX_FRAME_BYTES) throw IOException("It sent a message of $length bytes, which is too large.")

    val body = readNBytes(length)
    return if (body.size == length) String(body, Charsets.UTF_8) else null
}

internal fun OutputStream.writeFrame(message: String) {
    val body = message.toByteArray()
    write("Content-Length: ${body.size}\r\n\r\n".toByteArray())
    write(body)
    flush()
}
