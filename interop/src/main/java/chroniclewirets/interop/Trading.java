package chroniclewirets.interop;

import net.openhft.chronicle.bytes.MethodId;

public interface Trading {
    void order(Order order);

    void cancel(String symbol, long id);

    void heartbeat();

    @MethodId(7)
    void say(String text);

    Venue to(String venue);
}
