package chroniclewirets.interop;

import net.openhft.chronicle.queue.channel.PublishHandler;
import net.openhft.chronicle.queue.channel.SubscribeHandler;
import net.openhft.chronicle.wire.channel.ChannelHandler;
import net.openhft.chronicle.wire.channel.ChronicleChannel;
import net.openhft.chronicle.wire.channel.ChronicleContext;
import net.openhft.chronicle.wire.channel.ErrorHeader;
import net.openhft.chronicle.wire.channel.echo.EchoHandler;

/** Uses Java's channels against the gateway at the given URL, and prints what it gets. */
public final class ChannelClient {
    public interface Says {
        void say(String text);
    }

    public static void main(String[] args) {
        try (ChronicleContext context = ChronicleContext.newContext(args[0])) {
            try (ChronicleChannel echo = open(context, new EchoHandler())) {
                Says says = echo.methodWriter(Says.class);
                says.say("Hello");
                says.say("é".repeat(100_000));
                print(hear(echo) + " " + hear(echo).length());
                echo.testMessage(1234567890123L);
                while (echo.lastTestMessage() == 0) echo.readingDocument().close();
                print("test message " + echo.lastTestMessage());
            }
            ChannelGateway.Greeter greeter = new ChannelGateway.Greeter();
            greeter.name = "Java";
            try (ChronicleChannel greeting = open(context, greeter)) {
                print(hear(greeting));
            }
            try (ChronicleChannel in = open(context, new SubscribeHandler().subscribe("orders"));
                 ChronicleChannel out = open(context, new PublishHandler().publish("orders"))) {
                out.methodWriter(Says.class).say("from Java");
                print(hear(in) + ", " + hear(in));
            }
            try (ChronicleChannel refused = open(context, new SubscribeHandler().subscribe("other"))) {
                print(((ErrorHeader) refused.headerIn()).errorMsg());
            }
        }
        System.exit(0);
    }

    private static ChronicleChannel open(ChronicleContext context, ChannelHandler handler) {
        return context.newChannelSupplier(handler).get();
    }

    private static String hear(ChronicleChannel channel) {
        return channel.readOne(new StringBuilder(), String.class);
    }

    private static void print(String text) {
        System.out.println("result " + text);
    }
}
