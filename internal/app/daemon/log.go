package daemon

import (
	"os"

	"go.uber.org/zap"
	"go.uber.org/zap/zapcore"
)

// NewLogger writes lines for people, with names quoted as JSON. It drops no repeated message.
func NewLogger() *zap.Logger {
	format := zap.NewDevelopmentEncoderConfig()
	if os.Getenv("JOURNAL_STREAM") != "" { // the journal adds its own times
		format.TimeKey = ""
	}
	return zap.New(zapcore.NewCore(zapcore.NewConsoleEncoder(format), zapcore.Lock(os.Stderr), zap.InfoLevel))
}
