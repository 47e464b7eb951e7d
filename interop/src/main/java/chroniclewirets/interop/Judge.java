package chroniclewirets.interop;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Base64;
import net.openhft.chronicle.core.pool.ClassAliasPool;

/** Answers a line of standard input with a line of output. Each word is Base64 of UTF-16, so any string gets through. */
public final class Judge {
    public static void main(String[] unused) throws IOException {
        PrintStream replies = System.out;
        System.setOut(System.err);
        ClassAliasPool.CLASS_ALIASES.addAlias(Order.class, Side.class, Portfolio.class);
        BufferedReader requests = new BufferedReader(new InputStreamReader(System.in));
        for (String line = requests.readLine(); line != null; line = requests.readLine()) {
            try {
                replies.println("ok " + encode(run(Arrays.stream(line.split(" ", -1)).map(Judge::decode).toArray(String[]::new))));
            } catch (Exception | AssertionError failure) {
                StringWriter trace = new StringWriter();
                failure.printStackTrace(new PrintWriter(trace));
                replies.println("error " + encode(trace.toString()));
            }
        }
    }

    private static String run(String[] words) throws IOException, ReflectiveOperationException {
        return switch (words[0]) {
            case "writeOrder" -> WireCommands.writeOrder(words[1], words[2]);
            case "readOrder" -> WireCommands.readOrder(words[1], words[2]);
            case "recodeRawOrder" -> WireCommands.recodeRawOrder(words[1]);
            case "recodePortfolio" -> WireCommands.recodePortfolio(words[1], words[2], words[3]);
            case "writeCalls" -> WireCommands.writeCalls(words[1], words[2]);
            case "readCalls" -> WireCommands.readCalls(words[1], words[2]);
            case "writeScript" -> Script.write(words[1], Arrays.asList(words).subList(2, words.length));
            case "checkScript" -> Script.check(words[1], words[2], Arrays.asList(words).subList(3, words.length));
            case "recodeAny" -> FormatCommands.recodeAny(words[1], words[2], words[3]);
            case "dumpBytes" -> FormatCommands.dumpBytes(words[1]);
            case "toHexString" -> FormatCommands.toHexString(words[1]);
            case "fromHexDump" -> FormatCommands.fromHexDump(words[1]);
            case "orderAsString" -> FormatCommands.orderAsString(words[1], words[2]);
            case "orderFromString" -> FormatCommands.orderFromString(words[1], words[2]);
            case "writeHistory" -> FormatCommands.writeHistory();
            case "readCsv" -> FormatCommands.readCsv(words[1]);
            case "append" -> StoreCommands.append(words[1], words[2], Long.parseLong(words[3]), Long.parseLong(words[4]), words[5]);
            case "tail" -> StoreCommands.tail(words[1], words[2]);
            case "seek" -> StoreCommands.seek(words[1], words[2]);
            case "dump" -> StoreCommands.dump(words[1]);
            case "rollCycles" -> StoreCommands.rollCycles();
            default -> call(words[0].split("\\."), Arrays.copyOfRange(words, 1, words.length));
        };
    }

    /** A command such as `ClassCommands.recode` is a static method of this package that takes strings. */
    private static String call(String[] name, String[] arguments) throws ReflectiveOperationException {
        Class<?>[] types = new Class<?>[arguments.length];
        Arrays.fill(types, String.class);
        Class<?> commands = Class.forName(Judge.class.getPackageName() + "." + name[0]);
        return (String) commands.getDeclaredMethod(name[1], types).invoke(null, (Object[]) arguments);
    }

    private static String decode(String word) {
        return ByteBuffer.wrap(Base64.getDecoder().decode(word)).asCharBuffer().toString();
    }

    private static String encode(String text) {
        ByteBuffer buffer = ByteBuffer.allocate(text.length() * 2);
        buffer.asCharBuffer().put(text);
        return Base64.getEncoder().encodeToString(buffer.array());
    }
}
