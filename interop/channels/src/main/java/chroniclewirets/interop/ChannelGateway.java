package chroniclewirets.interop;

import net.openhft.chronicle.wire.DocumentContext;
import net.openhft.chronicle.wire.channel.AbstractHandler;
import net.openhft.chronicle.wire.channel.ChronicleChannel;
import net.openhft.chronicle.wire.channel.ChronicleChannelCfg;
import net.openhft.chronicle.wire.channel.ChronicleContext;
import net.openhft.chronicle.wire.channel.ChronicleGatewayMain;
import net.openhft.chronicle.wire.channel.SystemContext;
import net.openhft.chronicle.wire.channel.impl.SocketRegistry;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URL;
import java.nio.channels.ServerSocketChannel;

/** Runs Java's gateway, with its queues in the given folder, until standard input ends. It prints its port. */
public final class ChannelGateway {
    public static void main(String[] args) throws IOException {
        ServerSocketChannel listener = ServerSocketChannel.open();
        listener.bind(new InetSocketAddress(InetAddress.getByName("127.0.0.1"), 0));
        // Left to itself, the gateway may listen on every interface.
        SocketRegistry onLoopback = new SocketRegistry() {
            @Override
            public ServerSocketChannel acquireServerSocketChannel(URL url) {
                return listener;
            }
        };
        ChronicleGatewayMain gateway = new ChronicleGatewayMain("tcp://127.0.0.1:0", onLoopback, SystemContext.INSTANCE);
        gateway.name(args[0]);
        System.out.println("result " + gateway.start().port());
        System.in.readAllBytes();
        System.exit(0);
    }

    /** A handler of a user's own, with a field. */
    public static final class Greeter extends AbstractHandler<Greeter> {
        String name;

        @Override
        public void run(ChronicleContext context, ChronicleChannel channel) {
            try (DocumentContext document = channel.writingDocument()) {
                document.wire().write("say").text("hello " + name);
            }
        }

        @Override
        public ChronicleChannel asInternalChannel(ChronicleContext context, ChronicleChannelCfg<?> settings) {
            throw new UnsupportedOperationException();
        }
    }
}
