import groovy.json.JsonSlurper
import org.jetbrains.intellij.platform.gradle.tasks.PrepareSandboxTask
import org.jetbrains.kotlin.gradle.dsl.JvmDefaultMode
import org.jetbrains.kotlin.gradle.dsl.KotlinVersion

plugins {
    kotlin("jvm") version "2.2.20"
    kotlin("plugin.serialization") version "2.2.20"
    id("org.jetbrains.intellij.platform") version "2.18.1"
}

val repository = rootDir.resolve("../..").normalize()
val dist = repository.resolve("dist")

// As findCore in the bridge names them.
val system = System.getProperty("os.name").let { if ("Windows" in it) "win32" else if ("Mac" in it) "darwin" else "linux" }
val target = system + if (System.getProperty("os.arch") == "aarch64") "-arm64" else "-x64"
val core = dist.resolve(if (system == "win32") "axle.exe" else "axle")

version = (JsonSlurper().parse(repository.resolve("package.json")) as Map<*, *>)["version"].toString()

repositories {
    mavenCentral()
    intellijPlatform { defaultRepositories() }
}

dependencies {
    intellijPlatform { intellijIdeaCommunity("2025.2") }
}

kotlin {
    jvmToolchain(21)
    compilerOptions {
        // The Kotlin of the oldest IDE that we declare.
        apiVersion = KotlinVersion.KOTLIN_2_1
        // Otherwise Kotlin overrides each default method of an interface, the platform's internal ones included.
        jvmDefault = JvmDefaultMode.NO_COMPATIBILITY
    }
    sourceSets.named("main") { kotlin.srcDir("bridge/src/main/kotlin") }
}

intellijPlatform {
    buildSearchableOptions = false
    instrumentCode = false
    pluginConfiguration {
        ideaVersion {
            sinceBuild = "252"
            untilBuild = provider { null }
        }
    }
    pluginVerification {
        ides { recommended() }
    }
}

tasks.withType<PrepareSandboxTask>().configureEach {
    doFirst { check(core.isFile) { "$core is missing. Run \"npm run build\" first." } }
    from(core) { into(pluginName.map { "$it/core/$target" }) }
    from(dist.resolve("gui")) { into(pluginName.map { "$it/gui" }) }
    from(repository.resolve("LICENSE")) { into(pluginName) }
}

tasks.buildPlugin {
    archiveClassifier = target
}
