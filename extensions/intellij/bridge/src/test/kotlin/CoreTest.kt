package axle.bridge

import axle.protocol.*
import kotlin.test.*
import kotlinx.coroutines.*
import kotlinx.coroutines.future.await
import org.junit.Assume.assumeTrue

class CoreTest {
    private fun Setting.useProgram(script: String) {
        assumeTrue(java.io.File("/bin/sh").exists())
        executable = folder.resolve("other").apply { writeText("#!/bin/sh\n$script\n") }.apply { setExecutable(true) }
    }

    @Test
    fun `a core runs from a path with spaces and other letters, and ends with the project`() = setUp {
        executable = findCore(null, folder.resolve("插件 folder"))
        builtCore.copyTo(executable)
        assertEquals(executable, findCore(" ", folder.resolve("插件 folder")))
        assertEquals(CoreState.Idle, core.state.value)

        assertEquals("pong", core.request(Methods.ping, Empty))
        val process = up().process!!
        scope.cancel()
        assertEquals(0, process.onExit().await().exitValue())
    }

    @Test
    fun `a killed core is started again, and the page gets its state and its task back`() = setUp(says("One ", hangs = true)) {
        val page = openPage()
        page.post("saveState", "state" to "my draft")
        page.startTurn("count")
        page.event("item.started")

        up().process!!.destroyForcibly()
        assertEquals("false", page.next("disconnected").text("final"))
        assertEquals("my draft", page.connect().text("state"))
        assertContains(page.request("task/read", "taskId" to page.taskId).toString(), "count")
    }

    @Test
    fun `a missing core is named with the log, and a restart finds it once it is there`() = setUp {
        executable = folder.resolve("nowhere")
        val page = Page(this).apply { post("ready") }
        val notice = page.next("disconnected")
        assertEquals("true", notice.text("final"))
        assertContains(notice.text("reason")!!, Regex("could not start.*nowhere.*idea.log"))
        assertFailsWith<AxleError> { core.client() }

        executable = builtCore
        page.post("restartCore")
        page.connect()
    }

    @Test
    fun `a crash loop ends after five starts, with the last words`() = setUp {
        useProgram("echo 'the disk is full' >&2; exit 3")
        assertContains(givenUp(), Regex("keeps stopping.*the disk is full.*idea.log"))
        assertEquals(5, logged.count { it.startsWith("Started") })
    }

    @Test
    fun `a core of another version is refused at the first try`() = setUp {
        // The real core, greeted with a version that it does not speak.
        useProgram("""{ dd bs=1 count=150 2>/dev/null | sed 's/"protocolVersion":1/"protocolVersion":9/' | head -c 150; cat; } | '$builtCore' serve""")
        assertContains(givenUp(), Regex("did not open a session.*speaks 1.*idea.log"))
        assertEquals(1, logged.count { it.startsWith("Started") })
    }

    @Test
    fun `in debug mode it joins a core on TCP`() = setUp {
        val builder = ProcessBuilder(builtCore.path, "serve", "--tcp", "0")
        builder.environment().apply { clear() }.putAll(environment)
        val line = builder.start().errorReader().readLine()
        environment += mapOf("AXLE_DEBUG" to "1", "AXLE_DEBUG_PORT" to Regex(""":(\d+)""").find(line)!!.groupValues[1])

        assertEquals("\"pong\"", openPage().request("ping").toString())
        assertNull(up().process)
    }

    @Test
    fun `output that is not the protocol is refused without being held`() {
        assertFailsWith<java.io.IOException> { "y\n".repeat(1000).byteInputStream().readFrame() }
        assertFailsWith<java.io.IOException> { "Content-Length: 999999999\r\n\r\n".byteInputStream().readFrame() }
        assertNull("Content-Length: 5\r\n\r\n{}".byteInputStream().readFrame())
        assertEquals("{}", "Content-Type: x\r\ncontent-length: 2\r\n\r\n{}".byteInputStream().readFrame())
    }
}
