import groovy.json.JsonSlurper
import org.jetbrains.intellij.platform.gradle.IntelliJPlatformType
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
val host = system + if (System.getProperty("os.arch") == "aarch64") "-arm64" else "-x64"

// With -Ptarget=NAME this builds a release, from what "npm run package" left. Without, it takes "npm run build"'s core.
val release: String? = providers.gradleProperty("target").orNull
val coreTarget = release ?: host
val coreName = if (coreTarget.startsWith("win32")) "axle.exe" else "axle"
val coreFile = dist.resolve(if (release == null) coreName else "targets/$release/$coreName")
val licenses = listOfNotNull(repository.resolve("LICENSE"), release?.let { dist.resolve("packages/THIRD-PARTY-LICENSES.txt") })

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
        // The oldest and the newest. Since 2025.3 there is no Community edition.
        ides {
            current()
            latest { types = listOf(IntelliJPlatformType.IntellijIdea) }
        }
    }
}

tasks.withType<PrepareSandboxTask>().configureEach {
    doFirst {
        val command = if (release == null) "npm run build" else "npm run package -- --target $release"
        for (needed in licenses + coreFile) check(needed.isFile) { "$needed is missing. Run \"$command\" first." }
    }
    from(coreFile) { into(pluginName.map { "$it/core/$coreTarget" }) }
    from(dist.resolve("gui")) { into(pluginName.map { "$it/gui" }) }
    from(licenses) { into(pluginName) }
}

tasks.buildPlugin {
    archiveClassifier = coreTarget
    // Gradle 9 gives every file in an archive the same mode.
    filesMatching("**/core/*/axle") { permissions { unix("rwxr-xr-x") } }
}
