package chroniclewirets.interop;

import java.io.File;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.channels.FileLock;
import java.util.HexFormat;
import java.util.StringJoiner;
import net.openhft.chronicle.bytes.Bytes;
import net.openhft.chronicle.bytes.MappedBytes;
import net.openhft.chronicle.core.values.BooleanValue;
import net.openhft.chronicle.core.values.IntValue;
import net.openhft.chronicle.core.values.LongArrayValues;
import net.openhft.chronicle.core.values.LongValue;
import net.openhft.chronicle.wire.Marshallable;
import net.openhft.chronicle.wire.Wire;
import net.openhft.chronicle.wire.WireType;

/** Bytes, bound values and trivially copyable messages. Doubles travel as their bits, and lists have commas. */
final class BytesCommands {
    private static final long LONGEST_WAIT_MILLIS = 20_000;

    static String write(String call, String values) {
        Bytes<?> bytes = Bytes.allocateElasticOnHeap();
        for (String value : values.split(",", -1)) {
            switch (call) {
                case "writeStopBit" -> bytes.writeStopBit(Long.parseLong(value));
                case "writeStopBitFloat64" -> bytes.writeStopBit(Double.longBitsToDouble(Long.parseLong(value)));
                case "writeInt24" -> bytes.writeInt24(Integer.parseInt(value));
                case "writeUint24" -> bytes.writeUnsignedInt24(Integer.parseInt(value));
                case "writeBoolean" -> bytes.writeBoolean(Boolean.parseBoolean(value));
                case "write8bit" -> bytes.write8bit(value.equals("null") ? null : value);
                default -> throw new IllegalArgumentException(call);
            }
        }
        return HexFormat.of().formatHex(bytes.toByteArray()) + " " + bytes.byteCheckSum();
    }

    /** Parses a long and then doubles, and appends them again. */
    static String reappend(String text) {
        Bytes<?> in = Bytes.from(text);
        Bytes<?> out = Bytes.allocateElasticOnHeap();
        out.append(in.parseLong());
        while (in.readRemaining() > 0) out.append(' ').append(in.parseDouble());
        return out.toString();
    }

    static String writeBound(String wireType, String lead) {
        Wire wire = Wiring.empty(wireType);
        boolean isRaw = wireType.equals("RAW");
        wire.write("lead").text(lead);
        if (isRaw) wire.writeAlignTo(8, 0);
        wire.write("int64").int64forBinding(-2);
        wire.write("slots").int64array(3);
        wire.write("int32").int32forBinding(7);
        if (!isRaw) wire.write("flag").boolForBinding(true, wire.newBooleanReference());
        return Wiring.hexOf(wire);
    }

    /** One of the parties of test/wire/bound-counters.js, but for its lock, which Java cannot compare and swap. */
    static String count(String path, String rounds) throws IOException {
        try (MappedBytes bytes = MappedBytes.mappedBytes(new File(path), 1 << 20)) {
            bytes.writePosition(new File(path).length());
            Wire wire = WireType.BINARY.apply(bytes);
            try (IntValue int32 = wire.newIntReference();
                    LongValue int64 = wire.newLongReference();
                    LongArrayValues slots = wire.newLongArrayReference()) {
                BooleanValue lock = wire.newBooleanReference();
                wire.read("int32").int32(int32);
                wire.read("int64").int64(int64);
                wire.read("lock").bool(lock);
                wire.read("slots").int64array(slots, null, (unused, bound) -> {});
                slots.setOrderedValueAt(0, 1);
                long deadline = System.currentTimeMillis() + LONGEST_WAIT_MILLIS;
                while (int32.getVolatileValue() == 0 && System.currentTimeMillis() < deadline) Thread.onSpinWait();
                long interleaved = 0;
                long last = int64.getVolatileValue();
                for (int round = Integer.parseInt(rounds); round > 0; round--) {
                    int32.addAtomicValue(1);
                    long now = int64.addAtomicValue(1);
                    if (now != last + 1) interleaved++;
                    last = now;
                }
                slots.setMaxUsed(1);
                lock.setValue(true);
                return Long.toString(interleaved);
            }
        }
    }

    /** Whether each of these bytes can be locked. */
    static String canLock(String path, String positions) throws IOException {
        StringJoiner answers = new StringJoiner(",");
        try (RandomAccessFile file = new RandomAccessFile(path, "rw")) {
            for (String position : positions.split(",")) {
                try (FileLock lock = file.getChannel().tryLock(Long.parseLong(position), 1, false)) {
                    answers.add(Boolean.toString(lock != null));
                }
            }
        }
        return answers.toString();
    }

    /** Reads the field `quote` as a class of this package, and writes it to another wire. */
    static String recodeQuote(String className, String from, String hex, String to) throws ClassNotFoundException {
        Class<?> type = Class.forName(BytesCommands.class.getPackageName() + "." + className);
        Marshallable quote = (Marshallable) Wiring.holding(from, hex).read("quote").object(type);
        Wire wire = Wiring.empty(to);
        wire.write("quote").marshallable(quote);
        return Wiring.hexOf(wire);
    }
}
