package statefile

// ReadText lets a test reach the limit without reading 256 MiB.
var ReadText = readText
