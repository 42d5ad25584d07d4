rootProject.name = "axle"
